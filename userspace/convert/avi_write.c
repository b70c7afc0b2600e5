// SPDX-License-Identifier: GPL-2.0-only
/* MJPEG in AVI. ffmpeg makes that of a video, but would compress a held frame at every tick. */
#include "video.h"
#include "write.h"

#define DEFAULT_FPS	25
#define MAX_SECONDS	600
#define HEADER_SIZE	224
#define CHUNK_HEADER	8
#define TAG_SIZE	4
/* Both "the file has an index" and "this is a key frame". */
#define FLAG		0x10

#define TAG(text)	slcd_get_le((const uint8_t *)(text), TAG_SIZE)

enum { HEADER_LIST_SIZE = 192, AVIH_SIZE = 56, STREAM_LIST_SIZE = 116, STRH_SIZE = 56 };

struct avi {
	struct film film;
	FILE *out;
	/* The words of the index, and the size of the list of frames and of its largest. */
	GArray *index;
	uint32_t size, largest;
};

static void put_words(FILE *out, const uint32_t *words, size_t count)
{
	while (count--)
		put_le(out, *words++, 4);
}

static int take_frame(struct film *film, const struct picture *frame, unsigned int end)
{
	struct avi *avi = (struct avi *)film;
	unsigned long size;
	uint8_t *jpeg = make_jpeg(frame, &size);

	avi->largest = MAX(avi->largest, size);
	for (unsigned int tick = film->taken; tick < end; tick++) {
		const uint32_t entry[] = { TAG("00dc"), FLAG, avi->size, size };

		g_array_append_vals(avi->index, entry, ARRAY_SIZE(entry));
		put_words(avi->out, (uint32_t[]){ TAG("00dc"), size }, 2);
		put_bytes(avi->out, jpeg, size);
		put_le(avi->out, 0, size % 2);
		avi->size += CHUNK_HEADER + size + size % 2;
	}
	free(jpeg);
	return 0;
}

static void put_index_and_header(const struct avi *avi)
{
	uint32_t width = avi->film.width, height = avi->film.height, fps = avi->film.options.fps;
	uint32_t frames = avi->film.taken, index_size = avi->index->len * sizeof(uint32_t);
	const uint32_t header[HEADER_SIZE / sizeof(uint32_t)] = {
		TAG("RIFF"), HEADER_SIZE - TAG_SIZE + avi->size + index_size, TAG("AVI "),
		TAG("LIST"), HEADER_LIST_SIZE, TAG("hdrl"),
		/* The period, byte rate, padding, flags, frames, skew, streams, buffer and size. */
		TAG("avih"), AVIH_SIZE, 1000000 / fps, avi->largest * fps, 0, FLAG, frames, 0, 1,
		avi->largest, width, height, 0, 0, 0, 0,
		TAG("LIST"), STREAM_LIST_SIZE, TAG("strl"),
		/* After three unused words: the rate as a fraction, start, length, buffer, quality. */
		TAG("strh"), STRH_SIZE, TAG("vids"), TAG("MJPG"), 0, 0, 0, 1, fps, 0, frames,
		avi->largest, UINT32_MAX, 0, 0, width | height << 16,
		TAG("strf"), BMP_INFO_HEADER, BMP_INFO_HEADER, width, height, 1 | 24 << 16,
		TAG("MJPG"), width * height * 3, 0, 0, 0, 0,
		TAG("LIST"), avi->size, TAG("movi"),
	};

	put_words(avi->out, (uint32_t[]){ TAG("idx1"), index_size }, 2);
	put_words(avi->out, (uint32_t *)avi->index->data, avi->index->len);
	fseek(avi->out, 0, SEEK_SET);
	put_words(avi->out, header, ARRAY_SIZE(header));
}

int write_avi(const struct job *job, FILE *out)
{
	g_autoptr(GArray) index = g_array_new(FALSE, FALSE, sizeof(uint32_t));
	struct avi avi = {
		.film = { &job->src, job->options, .unit = 2, .max_seconds = MAX_SECONDS,
			  .take = take_frame },
		.out = out,
		.index = index,
		.size = TAG_SIZE,
	};
	int ret;

	if (job->options.width > job->width || job->options.height > job->height)
		return source_fail(&job->src, -EINVAL,
				   "the %s plays at most %ux%u; choose a smaller --size",
				   job->model->name, job->width, job->height);
	avi.film.options.fps = job->options.fps ?: DEFAULT_FPS;
	if (format_is_video(job->src.format))
		return ffmpeg_to_mjpeg(&job->src, &avi.film.options, fileno(out));
	fseek(out, HEADER_SIZE, SEEK_SET);
	ret = film_play(&avi.film);
	if (!ret)
		put_index_and_header(&avi);
	return ret;
}
