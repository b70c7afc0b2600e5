// SPDX-License-Identifier: GPL-2.0-only
/* An I2C adapter. The I2C core enforces its quirks, and logs what breaks them. */
#include <linux/mm.h>
#include <linux/module.h>

#include "bridge.h"

static int transfer_one(struct bridge *bridge, struct i2c_msg *msg)
{
	__le16 count = cpu_to_le16(msg->len);

	if ((msg->flags & I2C_M_DMA_SAFE) && !virt_addr_valid(msg->buf))
		dev_err(&bridge->vdev->dev, "an I2C buffer is wrongly marked as safe for DMA\n");

	if (msg->flags & I2C_M_RD)
		return bridge_request(bridge, BRIDGE_I2C_READ, msg->addr, bridge->hz, &count,
				      sizeof(count), msg->buf, msg->len);
	return bridge_request(bridge, BRIDGE_I2C_WRITE, msg->addr, bridge->hz, msg->buf, msg->len,
			      NULL, 0);
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	int i, ret;

	for (i = 0; i < count; i++) {
		ret = transfer_one(i2c_get_adapdata(adapter), &msgs[i]);
		if (ret)
			return ret;
	}
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

static int connect(struct bridge *bridge, const char *model)
{
	struct i2c_board_info info = {
		.addr = bridge->address,
		.irq = bridge->interrupt ? bridge->irq : 0,
	};
	struct i2c_adapter *adapter = &bridge->adapter;
	int ret;

	bridge->quirks.max_read_len = bridge->max_read;
	bridge->quirks.max_write_len = bridge->max_write;
	memset(adapter, 0, sizeof(*adapter));
	strscpy(adapter->name, "smartlcd-bridge", sizeof(adapter->name));
	adapter->owner = THIS_MODULE;
	adapter->algo = &algorithm;
	adapter->dev.parent = &bridge->vdev->dev;
	adapter->dev.of_node = bridge->node;
	if (bridge->max_read || bridge->max_write)
		adapter->quirks = &bridge->quirks;
	i2c_set_adapdata(adapter, bridge);
	ret = i2c_add_adapter(adapter);
	if (ret || !model)
		return ret;

	strscpy(info.type, model, sizeof(info.type));
	ret = PTR_ERR_OR_ZERO(i2c_new_client_device(adapter, &info));
	if (ret)
		i2c_del_adapter(adapter);
	return ret;
}

static void disconnect(struct bridge *bridge)
{
	i2c_del_adapter(&bridge->adapter);
}

const struct bridge_bus bridge_i2c = { "i2c", connect, disconnect };
