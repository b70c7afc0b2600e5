// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frames to and from the simulator, over a virtio console with a single port.
 * No process is involved, so the link works while tasks are frozen for suspend.
 */
#include <linux/scatterlist.h>
#include <linux/slab.h>
#include <linux/tty_flip.h>
#include <linux/version.h>
#include <linux/virtio_config.h>

#include "bridge.h"

#define RX_CHUNK SZ_16K
#define REQUEST_TIMEOUT (30 * HZ)

static void handle_frame(struct bridge *bridge)
{
	static const int errors[] = {
		[BRIDGE_OK] = 0,
		[BRIDGE_ADDRESS_NAK] = -ENXIO,
		[BRIDGE_DATA_NAK] = -EREMOTEIO,
	};
	const struct bridge_frame *frame = bridge->rx;
	size_t length = le16_to_cpu(frame->header.length);
	u8 arg = frame->header.arg;

	switch (frame->header.type) {
	case BRIDGE_DONE:
		if (bridge->answer)
			memcpy(bridge->answer, frame->payload, min(length, bridge->answer_length));
		bridge->result = arg < ARRAY_SIZE(errors) ? errors[arg] : -EINVAL;
		complete(&bridge->done);
		break;
	case BRIDGE_READY:
		bridge_irq_set_level(bridge, arg);
		break;
	case BRIDGE_UART_RX:
		if (bridge->tty_port) {
			tty_insert_flip_string(bridge->tty_port, frame->payload, length);
			tty_flip_buffer_push(bridge->tty_port);
		}
		break;
	}
}

static size_t missing_bytes(const struct bridge *bridge)
{
	size_t total = sizeof(struct bridge_header);

	if (bridge->rx_length >= total)
		total += le16_to_cpu(bridge->rx->header.length);
	return total - bridge->rx_length;
}

static void parse(struct bridge *bridge, const u8 *data, size_t length)
{
	while (length) {
		size_t step = min(length, missing_bytes(bridge));

		memcpy((u8 *)bridge->rx + bridge->rx_length, data, step);
		bridge->rx_length += step;
		data += step;
		length -= step;
		if (!missing_bytes(bridge)) {
			handle_frame(bridge);
			bridge->rx_length = 0;
		}
	}
}

static void offer_chunk(struct bridge *bridge)
{
	struct scatterlist sg;

	sg_init_one(&sg, bridge->rx_chunk, RX_CHUNK);
	virtqueue_add_inbuf(bridge->rx_queue, &sg, 1, bridge->rx_chunk, GFP_ATOMIC);
	virtqueue_kick(bridge->rx_queue);
}

static void receive(struct virtqueue *queue)
{
	struct bridge *bridge = queue->vdev->priv;
	unsigned int length;
	unsigned long flags;

	spin_lock_irqsave(&bridge->rx_lock, flags);
	while (virtqueue_get_buf(queue, &length)) {
		parse(bridge, bridge->rx_chunk, length);
		offer_chunk(bridge);
	}
	spin_unlock_irqrestore(&bridge->rx_lock, flags);
}

static void expect_answer(struct bridge *bridge, void *answer, size_t length)
{
	spin_lock_irq(&bridge->rx_lock);
	bridge->answer = answer;
	bridge->answer_length = length;
	reinit_completion(&bridge->done);
	spin_unlock_irq(&bridge->rx_lock);
}

static int exchange(struct bridge *bridge, size_t length)
{
	struct scatterlist sg;
	unsigned int unused;
	int ret;

	while (virtqueue_get_buf(bridge->tx_queue, &unused))
		;
	sg_init_one(&sg, bridge->tx, sizeof(struct bridge_header) + length);
	ret = virtqueue_add_outbuf(bridge->tx_queue, &sg, 1, bridge->tx, GFP_KERNEL);
	if (ret)
		return ret;
	virtqueue_kick(bridge->tx_queue);

	if (wait_for_completion_timeout(&bridge->done, REQUEST_TIMEOUT))
		return bridge->result;

	/* A late answer would be taken for that of the next request. */
	bridge->broken = true;
	dev_err(&bridge->vdev->dev, "the simulator does not answer\n");
	return -ETIMEDOUT;
}

/* Sends @length bytes of @data, or of zeros if it is NULL, and waits for the answer. */
int bridge_request(struct bridge *bridge, u8 type, u8 arg, u32 value, const void *data,
		   size_t length, void *answer, size_t answer_length)
{
	int ret = -EIO;

	if (length > U16_MAX)
		return -EMSGSIZE;

	mutex_lock(&bridge->request_lock);
	if (!bridge->broken) {
		bridge->tx->header = (struct bridge_header){
			type, arg, cpu_to_le16(length), cpu_to_le32(value)
		};
		if (data)
			memcpy(bridge->tx->payload, data, length);
		else
			memset(bridge->tx->payload, 0, length);
		expect_answer(bridge, answer, answer_length);
		ret = exchange(bridge, length);
		expect_answer(bridge, NULL, 0);
	}
	mutex_unlock(&bridge->request_lock);
	return ret;
}

static int find_queues(struct virtio_device *vdev, struct virtqueue *queues[2])
{
#if KERNEL_VERSION(6, 11, 0) <= LINUX_VERSION_CODE
	struct virtqueue_info info[] = { { "rx", receive }, { "tx", NULL } };

	return virtio_find_vqs(vdev, 2, queues, info, NULL);
#else
	static const char * const names[] = { "rx", "tx" };
	vq_callback_t *callbacks[] = { receive, NULL };

	return virtio_find_vqs(vdev, 2, queues, callbacks, names, NULL);
#endif
}

int bridge_link_open(struct bridge *bridge)
{
	struct device *dev = &bridge->vdev->dev;
	struct virtqueue *queues[2];
	int ret;

	mutex_init(&bridge->request_lock);
	spin_lock_init(&bridge->rx_lock);
	init_completion(&bridge->done);
	bridge->tx = devm_kmalloc(dev, sizeof(*bridge->tx), GFP_KERNEL);
	bridge->rx = devm_kmalloc(dev, sizeof(*bridge->rx), GFP_KERNEL);
	bridge->rx_chunk = devm_kmalloc(dev, RX_CHUNK, GFP_KERNEL);
	if (!bridge->tx || !bridge->rx || !bridge->rx_chunk)
		return -ENOMEM;

	ret = find_queues(bridge->vdev, queues);
	if (ret)
		return ret;
	bridge->rx_queue = queues[0];
	bridge->tx_queue = queues[1];
	virtio_device_ready(bridge->vdev);

	spin_lock_irq(&bridge->rx_lock);
	offer_chunk(bridge);
	spin_unlock_irq(&bridge->rx_lock);
	return 0;
}

void bridge_link_close(struct bridge *bridge)
{
	virtio_reset_device(bridge->vdev);
	bridge->vdev->config->del_vqs(bridge->vdev);
}
