# SPDX-License-Identifier: GPL-2.0-only
"""What goes as JPEG and what does not, and drawing by the module's times. No guest is needed."""

from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import glass
import host_link
import workloads
from host_link import Link

CFA039A0, PDSCREEN = Link("cfa039a0", "serial"), Link("pdscreen", "serial")
USB = Link("cfa039a0", "usb")
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf"
SERIF = FONT.replace("SansMono", "Serif")
REST = "rest 0"


def every(*links):
    return pytest.mark.parametrize("link", links, ids=lambda link: "-".join(link[:2]))


both = every(CFA039A0, PDSCREEN)


@pytest.fixture(scope="module", autouse=True)
def program():
    host_link.build()


def panel(link):
    return SimpleNamespace(model=link.model)


def blank(link):
    return glass.blank(panel(link))


def photograph(link, seed=1):
    return glass.photograph(panel(link), seed)


def lettering(link, size, smooth=True, font=FONT):
    """How much ink each pixel has, from 0 to 1."""
    sheet = Image.new("L", glass.size(panel(link)))
    draw = ImageDraw.Draw(sheet)
    draw.fontmode = "L" if smooth else "1"
    draw.text((3, 1), "\n".join(workloads.LOG * 5), 255, ImageFont.truetype(font, size), spacing=0)
    return np.array(sheet) / 255


def printed(ground, ink, share):
    return sum(((ground >> shift & 255) * (1 - share) + (ink >> shift & 255) * share)
               .round().astype("<u4") << shift for shift in (0, 8, 16))


def wrong(link, drawing, picture):
    """The pixels in which the glass differs."""
    return (glass.to_rgb(link.model, drawing.glass) !=
            glass.to_rgb(link.model, link.pixels(picture))).any(axis=2)


@every(CFA039A0, USB, Link("cfa039a0", "spi"), Link("cfa039a0", "i2c"), PDSCREEN,
       Link("pdscreen", "i2c"))
def test_a_photograph_comes_as_jpeg_and_then_exactly(link):
    picture, raw = photograph(link), len(link.pixels(blank(link)))
    rough = link.draw(picture, first=[blank(link)])
    assert rough.jpeg_files and rough.bytes < raw / 8
    assert 30 < glass.decibels(link.model, rough.glass, link.pixels(picture)) < 60

    exact = link.draw(REST, first=[blank(link), picture])
    assert exact.glass == link.pixels(picture) and not exact.jpeg_files
    assert rough.bytes + exact.bytes < raw * 0.7


@both
def test_a_video_builds_up_no_artefacts(link):
    frames = [np.roll(photograph(link), 3 * n, axis=1) for n in range(6)]
    alone, last = (link.draw(*some, first=[blank(link)]) for some in (frames[-1:], frames))
    exact = link.pixels(frames[-1])
    assert glass.decibels(link.model, last.glass, exact) == \
        pytest.approx(glass.decibels(link.model, alone.glass, exact), abs=0.3)
    assert last.jpeg_files >= len(frames) and last.bytes < 1.1 * len(frames) * alone.bytes


@both
def test_text_drawings_and_noise_never_go_lossy(link):
    height, width = blank(link).shape
    slope = (np.arange(height, dtype="<u4") * 200 // height * 0x010101)[:, None].repeat(width, 1)
    pictures = [
        *(printed(blank(link) + paper, ink, lettering(link, size, smooth))
          for paper, ink in [(0, 0xaaaaaa), (0xffffff, 0), (0xe0e0e0, 0xa8a8a8), (0xc00000, 0x6000)]
          for size, smooth in [(9, True), (13, False), (40, True)]),
        slope, printed(slope, 0xffff00, lettering(link, 16)),
        glass.patches(panel(link), 1, count=200), glass.busy(panel(link), 1)]
    assert not link.draw(*pictures).jpeg_files


@both
def test_a_small_change_never_goes_lossy(link):
    before, other = photograph(link), photograph(link, 2)
    height, width = before.shape
    thumbnail, grid = before.copy(), before.copy()
    thumbnail[5:, 9:][:height // 3, :width // 3] = other[:height // 3, :width // 3]
    grid[::9] = other[::9]
    for after in thumbnail, grid:
        drawing = link.draw(after, first=[before, REST])
        assert not drawing.jpeg_files and drawing.glass == link.pixels(after)


@both
def test_what_is_around_and_on_a_photograph_stays_exact(link):
    picture = printed(blank(link) + 0xd0d8e0, 0, lettering(link, 11))
    height, width = picture.shape
    inside = np.zeros(picture.shape, bool)
    inside[7:height - 13, width // 4 + 3:width - 21] = True
    picture[inside] = photograph(link)[inside] >> 1 & 0x7f7f7f
    caption = (lettering(link, 16, smooth=False) > 0) & inside
    caption[:height // 2] = caption[height // 2 + 20:] = False
    picture[caption] = 0xffffff

    rough = wrong(link, link.draw(picture, first=[blank(link)]), picture)
    assert rough[inside].mean() > 0.15 and not rough[~inside].any() and not rough[caption].any()


@both
@pytest.mark.parametrize("size, ink", [(9, 0xffffff), (9, 0), (10, 0xffdc00), (11, 0xffffff)])
def test_small_smoothed_text_on_a_photograph_stays_exact(link, size, ink):
    share = np.roll(lettering(link, size, font=SERIF), 37, axis=0)
    share[:37] = share[39 + size:] = 0
    ground = (photograph(link) >> 1 & 0x7f7f7f) + (0 if ink else 0x707070)
    picture = printed(ground, ink, share)

    rough = wrong(link, link.draw(picture, first=[blank(link)]), picture)
    # The tip of a letter may reach into a cell that has nothing else of it.
    assert rough.mean() > 0.3 and rough[share > 0.4].mean() < 0.002


@both
def test_rough_pixels_are_made_exact_where_a_scroll_has_put_them(link):
    picture = blank(link) + 0x102030
    picture[-96:] = photograph(link)[-96:]
    scrolled = np.roll(picture, -24, axis=0)
    scrolled[-24:] = 0x102030
    moved = link.draw(scrolled, first=[blank(link), picture])
    assert moved.bytes < 1000 and wrong(link, moved, scrolled).any()
    assert link.draw(scrolled, REST, first=[blank(link), picture]).glass == link.pixels(scrolled)


def commands(link, *pictures, first):
    """How often each ran, for these pictures."""
    before, after = (link.draw(*some, first=first).status["commands"] for some in ([], pictures))
    return {name: count - before.get(name, 0) for name, count in after.items()}


@pytest.mark.parametrize("link, image", [(Link("cfa835", "usb"), "40/2"), (USB, "42/3"),
                                         (Link("glk", "serial", "baud=115200"), "100")],
                         ids=["cfa835", "cfa039a0", "glk"])
def test_a_module_that_is_slow_gets_fewer_images(link, image):
    pictures = [glass.noise(panel(link), 1)]
    for step in range(5):
        pictures.append(pictures[-1].copy())
        pictures[-1][step::13, 8 * step::72] ^= 0xffffff
    quick, slow = (commands(link._replace(settings=f"{link.settings} times={image}:{ms}"),
                            pictures[-1], first=pictures[:-1])[image] for ms in (0, 5))
    assert 0 < slow < quick / 2


def test_a_decoder_that_is_slower_than_the_link_is_not_used():
    slow = "times=png:4"
    frames = [photograph(USB, seed) for seed in range(4)]
    on_usb, on_uart = (link._replace(settings=slow).draw(frames[-1], first=frames[:-1])
                       for link in (USB, CFA039A0))
    assert not on_usb.jpeg_files and on_usb.glass == USB.pixels(frames[-1])
    assert on_uart.jpeg_files


def test_a_scroll_is_moves_unless_those_are_slower_than_a_new_picture():
    sheet = np.random.default_rng(1).integers(0, 2, (400, 480)).astype("<u4") * 0xffffff
    frames = [sheet[8 * n:8 * n + 128] for n in range(24)]
    quick, slow = (commands(USB._replace(settings=f"times=40/11:{ms}"), *frames[20:],
                            first=frames[:20]) for ms in (0, 60))
    assert quick["40/11"] >= 4 * 15 and quick["42/3"] == 4 and not slow["40/11"]


@every(USB, CFA039A0._replace(settings="fbscabs=1 z_ties=older"))
def test_scattered_changes_stay_within_the_ids_and_the_memory(link):
    random = np.random.default_rng(1)
    pictures = [glass.noise(panel(link), 1)]
    for _ in range(60):
        pictures.append(pictures[-1].copy())
        pictures[-1][random.integers(128, size=12), random.integers(480, size=12)] ^= 0xffffff
    for inset in range(24):
        pictures.append(pictures[-1].copy())
        pictures[-1][inset:] = 0x080808 * (inset + 1)
    drawing = link.draw(*pictures)
    assert drawing.glass == link.pixels(pictures[-1]) and not drawing.status["counters"]["errors"]
    assert drawing.status["module"]["peak_objects"] > 190
    assert drawing.status["module"]["peak_memory"] <= 16 * len(drawing.glass)


def test_images_are_short_while_fans_may_be_waiting():
    def longest(link):
        run, = host_link.play(link.model, ("draw", link.pixels(photograph(link))), lose="none",
                              first=["fbscabs 0"], settings=link.settings)
        return max(int.from_bytes(bytes.fromhex(data)[14:], "little")
                   for name, data, _ in run["commands"] if name == "42/3")

    assert longest(CFA039A0._replace(settings="fbscabs=1")) <= 960 < longest(CFA039A0) <= 2880
