# SPDX-License-Identifier: GPL-2.0-only
"""Video for the CFA039A0 and animations for the GLK."""

import struct
import subprocess

import pytest
from PIL import Image, JpegImagePlugin

from convert_samples import by_ffmpeg, ffmpeg, through
from convert_tools import Converter, avi_frames, distance, drawing, encode, glk_bitmap, scene


@pytest.fixture
def convert(tmp_path):
    return Converter(tmp_path)


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    """0.4 s of one picture, in several forms."""
    directory = tmp_path_factory.mktemp("clips")
    scene(640, 360).save(directory / "scene.bmp")
    forms = {
        "sound.mp4": "-c:v mpeg4 -q:v 2",
        "sound.avi": "-s 64x36 -c:v mjpeg -pix_fmt yuvj420p -c:a pcm_s16le",
        "444.avi": "-an -s 64x36 -c:v mjpeg -pix_fmt yuvj444p",
        "large.avi": "-an -c:v mjpeg -pix_fmt yuvj420p",
        "odd.mkv": "-an -s 63x35 -c:v ffv1",
        "song.m4a": "-vn",
    }
    command = "ffmpeg -v error -loop 1 -r 10 -i scene.bmp -f lavfi -i sine" + "".join(
        f" -t 0.4 {options} {name}" for name, options in forms.items())
    subprocess.run(command.split(), cwd=directory, check=True, stdin=subprocess.DEVNULL)
    return {name: (directory / name).read_bytes() for name in forms}


def animation(data):
    count = data[0]
    table = struct.unpack_from(f">{count}I{count}H", data, 1)
    return [glk_bitmap(data[at:]) for at in table[:count]], list(table[count:])


def moving(frames, kind, duration):
    return encode(frames[0], kind, save_all=True, append_images=frames[1:], duration=duration,
                  lossless=True)


def test_mp4_with_sound(convert, clips):
    frames, rate = avi_frames(convert("cfa039a0", clips["sound.mp4"], out="a.avi"))
    assert (len(frames), rate) == (10, 25)
    assert JpegImagePlugin.get_sampling(frames[0]) == 2
    assert distance(frames[-1], scene(228, 128)) <= 20


@pytest.mark.parametrize("clip, options, size, rate", [
    ("sound.mp4", ("--fit", "cover", "--fps", "10"), (480, 128), 10),
    ("sound.avi", ("--fit", "stretch", "--size", "101x51"), (100, 50), 25),
    ("odd.mkv", (), (64, 36), 25),
])
def test_size_and_rate(convert, clips, clip, options, size, rate):
    frames, found = avi_frames(convert("cfa039a0", clips[clip], *options))
    assert (frames[0].size, found) == (size, rate)


@pytest.mark.parametrize("clip, reason", [
    ("sound.mp4", "only MJPEG AVI"), ("sound.avi", "sound track"), ("444.avi", "4:2:0"),
    ("large.avi", "640x360")])
def test_check(convert, clips, clip, reason):
    verdict, text = convert.check("cfa039a0", clips[clip])
    assert verdict == "convertible" and reason in text


def test_refusals(convert, clips):
    assert "cut short" in convert.refusal("cfa039a0", clips["large.avi"][:-500])
    assert "cut short" in convert.refusal("cfa039a0", clips["odd.mkv"][:-500])
    assert "ffmpeg cannot convert it (" in convert.refusal("cfa039a0", clips["sound.mp4"][:2000])
    assert "no video in it" in convert.refusal("cfa039a0", clips["song.m4a"])
    assert "Video Encoder" in convert.refusal("cfa835", clips["sound.mp4"])


def test_without_ffmpeg(convert, clips, tmp_path):
    convert.env["PATH"] = str(tmp_path)
    assert "needs ffmpeg; install it" in convert.refusal("cfa039a0", clips["sound.mp4"])


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP"])
def test_glk_animation_keeps_frames_and_times(convert, kind):
    source = [drawing("#..", "..."), drawing(".#.", "#.."), drawing("..#", "###")]
    frames, times = animation(
        convert("glk", moving(source, kind, [100, 500, 200]), "--as", "animation/1"))
    assert [frame.tobytes() for frame in frames] == [frame.tobytes() for frame in source]
    assert times == [1, 5, 2]


@pytest.mark.parametrize("size, mode", [((40, 20), "RGB"), ((600, 300), "RGB"),
                                        ((600, 300), "RGBA")])
@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP"])
def test_each_frame_is_scaled_and_brief_ones_are_dropped(convert, kind, size, mode):
    colours = ["red", "lime", "blue", "yellow"]
    source = [Image.new(mode, size) for _ in colours]
    for frame, colour in zip(source, colours):
        frame.paste(colour, (0, 0, size[0] // 2, size[1]))
    video = convert("cfa039a0", moving(source, kind, [400, 20, 180, 200]), "--fps", "5",
                    "--fit", "contain", "--background", "black", out="a.avi")
    frames, _ = avi_frames(video)
    assert len(frames) == 4
    for frame, colour in zip(frames, ["red", "red", "blue", "yellow"]):
        assert frame.size == (256, 128)
        assert distance(frame.crop((0, 0, 96, 128)), Image.new("RGB", (96, 128), colour)) <= 4
        assert distance(frame.crop((160, 0, 256, 128)), Image.new("RGB", (96, 128))) <= 4


def test_an_animated_avif_keeps_its_times(convert):
    source = moving([Image.new("L", (64, 64), grey) for grey in (0, 255, 0)], "GIF", 400)
    avif = through("ffmpeg -i IN -cpu-used 8 -pix_fmt yuv420p OUT", source, "avif")
    frames, times = animation(convert("glk", avif, "--as", "animation/1"))
    assert ([frame.getpixel((8, 8)) for frame in frames], times) == ([0, 255, 0], [4, 4, 4])


def test_glk_animation_holds_32_frames(convert):
    source = moving([drawing("." * n + "#" * (33 - n)) for n in range(33)], "GIF", 100)
    assert "holds 32 frames" in convert.refusal("glk", source, "--as", "animation/1")
    _, times = animation(convert("glk", source, "--as", "animation/1", "--fps", "5"))
    assert set(times) == {2} and len(times) in (16, 17)


def test_a_still_named_as_a_video_becomes_one(convert):
    [frame], _ = avi_frames(convert("cfa039a0", encode(scene(64, 36), "TIFF"), out="a.avi"))
    assert distance(frame, scene(64, 36)) <= 20


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP"])
def test_an_animation_named_as_a_video_becomes_one(convert, kind):
    source = moving([Image.new("L", (16, 16), grey) for grey in (0, 255)], kind, 200)
    frames, _ = avi_frames(convert("cfa039a0", source, "--fps", "5", out="a.avi"))
    assert [frame.convert("L").getpixel((8, 8)) > 127 for frame in frames] == [False, True]


@pytest.mark.parametrize("size, matrix, tag", [
    ((1280, 720), "bt709", "-colorspace bt709"), ((1280, 720), "bt709", ""),
    ((1280, 720), "bt601", "-colorspace bt470bg"), ((320, 240), "bt601", ""),
    ((320, 240), "bt709", "-colorspace bt709")])
def test_a_videos_colours_are_kept(convert, size, matrix, tag):
    data = ffmpeg(Image.new("RGB", size, (40, 200, 40)), "mp4",
                  f"-vf scale=out_color_matrix={matrix} -pix_fmt yuv420p -preset ultrafast {tag}")
    [frame], _ = avi_frames(convert("cfa039a0", data, out="a.avi"))
    assert frame.getpixel((50, 50)) == pytest.approx((40, 200, 40), abs=4)


@pytest.mark.parametrize("model, remote, limit", [("cfa039a0", "a.avi", 600),
                                                  ("glk", "animation/1", 60)])
@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP"])
def test_length_is_refused_from_the_headers(convert, model, remote, limit, kind):
    """No frame is decoded: there would be too many for a GLK, and no ffmpeg for a PNG."""
    source = moving([Image.new("L", (8, 8), 6 * n) for n in range(40)], kind, 26 * limit)
    convert.env["PATH"] = "/nonexistent"
    assert f"over {limit} seconds long" in convert.refusal(model, source, "--as", remote)


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP"])
def test_an_animated_logo_has_one_ground_throughout(convert, kind):
    source = [Image.new("RGBA", (32, 32)) for _ in range(2)]
    source[1].paste("navy", (8, 8, 24, 24))
    video = convert("cfa039a0", moving(source, kind, 400), "--fps", "5", out="a.avi")
    frames, _ = avi_frames(video)
    assert [[frame.convert("L").getpixel(at) > 127 for at in ((0, 0), (16, 16))]
            for frame in frames] == [[True, True]] * 2 + [[True, False]] * 2


def test_ffmpeg_plays_the_video_of_an_animation(convert):
    source = moving([scene(64, 36).rotate(180), scene(64, 36)], "WEBP", 1000)
    video = convert("cfa039a0", source, out="a.avi")
    assert struct.unpack_from("<I", video, 4) == (len(video) - 8,)
    last = through("ffmpeg -xerror -ss 1.9 -i IN -frames:v 1 OUT", video, "png")
    assert distance(by_ffmpeg(last), scene(64, 36)) <= 20


def test_a_video_that_only_its_owner_can_read(convert, clips, tmp_path):
    (tmp_path / "input").touch(0o600)
    assert avi_frames(convert("cfa039a0", clips["sound.mp4"], out="a.avi"))[1] == 25
