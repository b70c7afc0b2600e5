// SPDX-License-Identifier: GPL-2.0-only
/* Displays that present themselves as a USB CDC ACM port. */
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/usb.h>
#include <linux/usb/cdc.h>

#include <shared/character-displays.h>
#include <smartlcd/bus.h>

#define USB_VENDOR_CRYSTALFONTZ	0x223b

/* What full speed carries in bulk packets. */
#define LCD_USB_RATE		1000000
#define LCD_USB_BAUD		115200
#define LCD_USB_TIMEOUT_MS	2000
#define LCD_USB_READS		4
#define LCD_USB_WRITES		32
#define LCD_USB_WRITE_SIZE	1024
#define LCD_USB_RETRY_DELAY	(HZ / 10)
#define LCD_USB_DTR_RTS		0x03

static char ignore[256];
module_param_string(ignore, ignore, sizeof(ignore), 0644);
MODULE_PARM_DESC(ignore, "serial numbers or ports (such as 1-2.3) to leave alone, with commas");

struct lcd_usb {
	struct usb_device *udev;
	struct usb_interface *control, *data;
	struct smartlcd *lcd;
	struct urb *reads[LCD_USB_READS], *writes[LCD_USB_WRITES];

	/* Reads that are not submitted. @recover submits them. */
	struct usb_anchor idle_reads;
	bool stalled;
	struct delayed_work recover;

	/* Writes complete in order, so they are a ring. @sent belongs to the one writer. */
	unsigned int sent;
	struct usb_anchor queued_writes;
	atomic_t in_flight;
	atomic_t write_error;
	wait_queue_head_t write_wait;
};

static struct usb_driver lcd_usb_driver;

static bool lcd_usb_is_gone(int err)
{
	return err == -ENOENT || err == -ECONNRESET || err == -ESHUTDOWN || err == -ENODEV ||
	       err == -EPERM;
}

static void lcd_usb_read_done(struct urb *urb)
{
	struct lcd_usb *usb = urb->context;
	int err = urb->status;

	if (!err) {
		smartlcd_receive(usb->lcd, urb->transfer_buffer, urb->actual_length);
		err = usb_submit_urb(urb, GFP_ATOMIC);
	}
	if (!err)
		return;

	usb_anchor_urb(urb, &usb->idle_reads);
	if (lcd_usb_is_gone(err))
		return;

	/* A pulled cable looks like this until the hub notices, so do not spin on it. */
	if (err == -EPIPE)
		WRITE_ONCE(usb->stalled, true);
	schedule_delayed_work(&usb->recover, LCD_USB_RETRY_DELAY);
}

static void lcd_usb_recover(struct work_struct *work)
{
	struct lcd_usb *usb = container_of(work, struct lcd_usb, recover.work);
	struct urb *urb;
	int i, err = 0;

	if (READ_ONCE(usb->stalled)) {
		for (i = 0; i < LCD_USB_READS; i++)
			usb_kill_urb(usb->reads[i]);
		WRITE_ONCE(usb->stalled, false);
		usb_clear_halt(usb->udev, usb->reads[0]->pipe);
	}

	/* A read can fail and be back at once, so take only as many as there are. */
	for (i = 0; i < LCD_USB_READS && !err; i++) {
		urb = usb_get_from_anchor(&usb->idle_reads);
		if (!urb)
			break;
		err = usb_submit_urb(urb, GFP_NOIO);
		if (err)
			usb_anchor_urb(urb, &usb->idle_reads);
		usb_put_urb(urb);
	}
	if (err && !lcd_usb_is_gone(err))
		schedule_delayed_work(&usb->recover, LCD_USB_RETRY_DELAY);
}

static void lcd_usb_write_done(struct urb *urb)
{
	struct lcd_usb *usb = urb->context;

	if (urb->status && !lcd_usb_is_gone(urb->status))
		atomic_set(&usb->write_error, urb->status);
	atomic_dec(&usb->in_flight);
	wake_up(&usb->write_wait);
}

/* Returns once the bytes are queued, so that the bus does not idle between commands. */
static int lcd_usb_write(void *context, const u8 *data, size_t len)
{
	struct lcd_usb *usb = context;
	int err = atomic_xchg(&usb->write_error, 0);

	while (len && !err) {
		struct urb *urb = usb->writes[usb->sent % LCD_USB_WRITES];

		if (!wait_event_timeout(usb->write_wait,
					atomic_read(&usb->in_flight) < LCD_USB_WRITES,
					msecs_to_jiffies(LCD_USB_TIMEOUT_MS))) {
			err = -ETIMEDOUT;
			break;
		}

		urb->transfer_buffer_length = min_t(size_t, len, LCD_USB_WRITE_SIZE);
		memcpy(urb->transfer_buffer, data, urb->transfer_buffer_length);
		data += urb->transfer_buffer_length;
		len -= urb->transfer_buffer_length;

		atomic_inc(&usb->in_flight);
		usb_anchor_urb(urb, &usb->queued_writes);
		err = usb_submit_urb(urb, GFP_NOIO);
		if (err) {
			usb_unanchor_urb(urb);
			atomic_dec(&usb->in_flight);
			break;
		}
		usb->sent++;
	}

	/* This takes the newest first, so that nothing is sent after a gap. */
	if (err)
		usb_kill_anchored_urbs(&usb->queued_writes);
	if (err == -EPIPE)
		usb_clear_halt(usb->udev, usb->writes[0]->pipe);
	return lcd_usb_is_gone(err) ? -ENODEV : err;
}

static const struct smartlcd_bus_ops lcd_usb_ops = {
	.type = SMARTLCD_BUS_USB,
	.write = lcd_usb_write,
};

static void lcd_usb_start(struct lcd_usb *usb)
{
	const struct usb_cdc_line_coding coding = {
		.dwDTERate = cpu_to_le32(LCD_USB_BAUD),
		.bDataBits = 8,
	};
	u16 interface = usb->control->cur_altsetting->desc.bInterfaceNumber;
	u8 type = USB_TYPE_CLASS | USB_RECIP_INTERFACE;
	unsigned int i;

	/* The speed means nothing here and may be refused, but firmware may wait for DTR. */
	usb_control_msg_send(usb->udev, 0, USB_CDC_REQ_SET_LINE_CODING, type, 0, interface, &coding,
			     sizeof(coding), LCD_USB_TIMEOUT_MS, GFP_NOIO);
	usb_control_msg_send(usb->udev, 0, USB_CDC_REQ_SET_CONTROL_LINE_STATE, type,
			     LCD_USB_DTR_RTS, interface, NULL, 0, LCD_USB_TIMEOUT_MS, GFP_NOIO);

	for (i = 0; i < LCD_USB_WRITES; i++)
		usb_unpoison_urb(usb->writes[i]);
	for (i = 0; i < LCD_USB_READS; i++)
		usb_unpoison_urb(usb->reads[i]);
	lcd_usb_recover(&usb->recover.work);
}

static void lcd_usb_stop(struct lcd_usb *usb)
{
	unsigned int i;

	for (i = 0; i < LCD_USB_WRITES; i++)
		usb_poison_urb(usb->writes[i]);
	for (i = 0; i < LCD_USB_READS; i++)
		usb_poison_urb(usb->reads[i]);
	cancel_delayed_work_sync(&usb->recover);
}

static int lcd_usb_alloc_urbs(struct lcd_usb *usb, struct urb **urbs, unsigned int count,
			      unsigned int pipe, size_t size, usb_complete_t done)
{
	unsigned int i;

	for (i = 0; i < count; i++) {
		urbs[i] = usb_alloc_urb(0, GFP_KERNEL);
		if (!urbs[i])
			return -ENOMEM;

		usb_fill_bulk_urb(urbs[i], usb->udev, pipe, kmalloc(size, GFP_KERNEL), size, done,
				  usb);
		urbs[i]->transfer_flags |= URB_FREE_BUFFER;
		if (!urbs[i]->transfer_buffer)
			return -ENOMEM;
		usb_poison_urb(urbs[i]);
		if (usb_pipein(pipe))
			usb_anchor_urb(urbs[i], &usb->idle_reads);
	}
	return 0;
}

static void lcd_usb_free(struct lcd_usb *usb)
{
	unsigned int i;

	usb_scuttle_anchored_urbs(&usb->idle_reads);
	for (i = 0; i < LCD_USB_WRITES; i++)
		usb_free_urb(usb->writes[i]);
	for (i = 0; i < LCD_USB_READS; i++)
		usb_free_urb(usb->reads[i]);
	kfree(usb);
}

/* Finds the data interface, and makes the transfers for its endpoints. */
static int lcd_usb_find_data(struct lcd_usb *usb)
{
	struct usb_host_interface *control = usb->control->cur_altsetting;
	unsigned int number = control->desc.bInterfaceNumber + 1;
	struct usb_endpoint_descriptor *in, *out;
	struct usb_cdc_parsed_header cdc;
	int err;

	cdc_parse_cdc_header(&cdc, usb->control, control->extra, control->extralen);
	if (cdc.usb_cdc_union_desc)
		number = cdc.usb_cdc_union_desc->bSlaveInterface0;

	usb->data = usb_ifnum_to_if(usb->udev, number);
	if (!usb->data || usb->data == usb->control ||
	    usb_find_common_endpoints(usb->data->cur_altsetting, &in, &out, NULL, NULL) ||
	    !usb_endpoint_maxp(in) || !usb_endpoint_maxp(out))
		return -ENODEV;

	/* One packet a read: firmware need not end a reply of 64 bytes with an empty one. */
	err = lcd_usb_alloc_urbs(usb, usb->reads, LCD_USB_READS,
				 usb_rcvbulkpipe(usb->udev, usb_endpoint_num(in)),
				 usb_endpoint_maxp(in), lcd_usb_read_done);
	if (err)
		return err;
	return lcd_usb_alloc_urbs(usb, usb->writes, LCD_USB_WRITES,
				  usb_sndbulkpipe(usb->udev, usb_endpoint_num(out)),
				  LCD_USB_WRITE_SIZE, lcd_usb_write_done);
}

/* Call under the lock of the parameters. */
static bool lcd_usb_is_ignored(struct usb_device *udev)
{
	char list[sizeof(ignore)], *rest = list, *word;

	strscpy(list, ignore, sizeof(list));
	while ((word = strsep(&rest, " ,\n")))
		if (*word && (!strcmp(word, dev_name(&udev->dev)) ||
			      (udev->serial && !strcmp(word, udev->serial))))
			return true;
	return false;
}

/* A bootloader may share its module's ID, and must not be sent anything. */
static bool lcd_usb_is_bootloader(const struct usb_device *udev)
{
	const char *c;

	for (c = udev->product; c && *c; c++)
		if (!strncasecmp(c, "boot", 4))
			return true;
	return false;
}

static int lcd_usb_is_wanted(struct usb_device *udev, void *port)
{
	return sysfs_streq(dev_name(&udev->dev), port) && !lcd_usb_is_bootloader(udev) &&
	       !lcd_usb_is_ignored(udev);
}

/* So that udev need not take a port from cdc_acm to learn that it would be refused. */
static int lcd_usb_ask(const char *port, const struct kernel_param *param)
{
	return usb_for_each_dev((void *)port, lcd_usb_is_wanted) ? 0 : -ENODEV;
}
module_param_call(wants, lcd_usb_ask, NULL, NULL, 0200);
MODULE_PARM_DESC(wants, "writing a port fails if its device is to be left alone");

static void lcd_usb_release(struct lcd_usb *usb, struct usb_interface *other)
{
	usb_set_intfdata(usb->control, NULL);
	usb_set_intfdata(usb->data, NULL);
	lcd_usb_stop(usb);
	smartlcd_put(usb->lcd);
	usb_driver_release_interface(&lcd_usb_driver, other);
}

static int lcd_usb_probe(struct usb_interface *intf, const struct usb_device_id *id)
{
	struct usb_device *udev = interface_to_usbdev(intf);
	const char *model = (const char *)id->driver_info;
	struct smartlcd_port port = {
		.ops = &lcd_usb_ops,
		.parent = &intf->dev,
		.label = udev->serial ?: dev_name(&udev->dev),
		.rate = LCD_USB_RATE,
		.reliable = true,
		.model_is_guess = true,
	};
	const struct character_display *other;
	struct lcd_usb *usb;
	int err;

	other = character_display_on_usb(USB_VENDOR_CRYSTALFONTZ,
					 le16_to_cpu(udev->descriptor.idProduct));
	if (other) {
		dev_notice(&intf->dev, CHARACTER_DISPLAY_FORMAT "\n", other->name,
			   character_display_driver(other));
		return -ENODEV;
	}

	kernel_param_lock(THIS_MODULE);
	err = lcd_usb_ask(dev_name(&udev->dev), NULL);
	kernel_param_unlock(THIS_MODULE);
	if (err)
		return err;

	usb = kzalloc(sizeof(*usb), GFP_KERNEL);
	if (!usb)
		return -ENOMEM;

	usb->udev = udev;
	usb->control = intf;
	INIT_DELAYED_WORK(&usb->recover, lcd_usb_recover);
	init_usb_anchor(&usb->idle_reads);
	init_usb_anchor(&usb->queued_writes);
	init_waitqueue_head(&usb->write_wait);
	port.context = usb;

	err = lcd_usb_find_data(usb);
	if (err) {
		dev_dbg(&intf->dev, "cannot set up the data interface: %pe\n", ERR_PTR(err));
		goto err_free;
	}

	usb->lcd = smartlcd_create(&port, model);
	err = PTR_ERR_OR_ZERO(usb->lcd);
	if (err)
		goto err_free;

	err = usb_driver_claim_interface(&lcd_usb_driver, usb->data, usb);
	if (err) {
		dev_err_probe(&intf->dev, err, "cannot claim the data interface\n");
		smartlcd_put(usb->lcd);
		goto err_free;
	}

	usb_set_intfdata(intf, usb);
	lcd_usb_start(usb);
	err = smartlcd_start(usb->lcd);
	if (!err)
		return 0;

	lcd_usb_release(usb, usb->data);
	/* A module that does not answer as expected is for cdc_acm to try. */
	if (err != -ENOMEM && err != -EMEDIUMTYPE)
		dev_info(&intf->dev, "not answering as a %s (%pe); leaving it\n", model,
			 ERR_PTR(err));
	if (err != -ENOMEM)
		err = -ENODEV;
err_free:
	lcd_usb_free(usb);
	return err;
}

static void lcd_usb_disconnect(struct usb_interface *intf)
{
	struct lcd_usb *usb = usb_get_intfdata(intf);

	if (!usb)
		return;

	smartlcd_stop(usb->lcd);
	lcd_usb_release(usb, intf == usb->control ? usb->data : usb->control);
	lcd_usb_free(usb);
}

/* Each of these comes once for each interface, and acts for the control interface. */
static int lcd_usb_pre_reset(struct usb_interface *intf)
{
	struct lcd_usb *usb = usb_get_intfdata(intf);

	if (intf == usb->control) {
		smartlcd_suspend(usb->lcd);
		lcd_usb_stop(usb);
	}
	return 0;
}

static int lcd_usb_post_reset(struct usb_interface *intf)
{
	struct lcd_usb *usb = usb_get_intfdata(intf);

	if (intf == usb->control) {
		lcd_usb_start(usb);
		smartlcd_resume(usb->lcd);
	}
	return 0;
}

static int lcd_usb_suspend(struct usb_interface *intf, pm_message_t message)
{
	return lcd_usb_pre_reset(intf);
}

/* The model is a first guess. The module's version string decides. */
static const struct usb_device_id lcd_usb_ids[] = {
	{ USB_DEVICE_INTERFACE_CLASS(USB_VENDOR_CRYSTALFONTZ, 0x0005, USB_CLASS_COMM),
	  .driver_info = (kernel_ulong_t)"cfa835" },
	/* The product ID of the CFA039A0 is not known, so any other is asked what it is. */
	{ .match_flags = USB_DEVICE_ID_MATCH_VENDOR | USB_DEVICE_ID_MATCH_INT_CLASS |
			 USB_DEVICE_ID_MATCH_INT_SUBCLASS,
	  .idVendor = USB_VENDOR_CRYSTALFONTZ,
	  .bInterfaceClass = USB_CLASS_COMM,
	  .bInterfaceSubClass = USB_CDC_SUBCLASS_ACM,
	  .driver_info = (kernel_ulong_t)"cfa039a0" },
	{ }
};
MODULE_DEVICE_TABLE(usb, lcd_usb_ids);

static struct usb_driver lcd_usb_driver = {
	.name = "smartlcd-usb",
	.id_table = lcd_usb_ids,
	.probe = lcd_usb_probe,
	.disconnect = lcd_usb_disconnect,
	.pre_reset = lcd_usb_pre_reset,
	.post_reset = lcd_usb_post_reset,
	.suspend = lcd_usb_suspend,
	.resume = lcd_usb_post_reset,
	.reset_resume = lcd_usb_post_reset,
	/* Unbinding hands the fans back, which needs the endpoints. */
	.soft_unbind = 1,
	/* An ID added by hand would have no model. */
	.no_dynamic_id = 1,
};
module_usb_driver(lcd_usb_driver);

MODULE_DESCRIPTION("Intelligent displays on USB");
MODULE_LICENSE("GPL");
