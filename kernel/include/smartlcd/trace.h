/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM smartlcd

#if !defined(SMARTLCD_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define SMARTLCD_TRACE_H

#include <linux/tracepoint.h>

#include <smartlcd/device.h>

/* Enough to tell what a command is; pixels and file contents stay out of the trace. */
#define SMARTLCD_TRACE_BYTES	24

DECLARE_EVENT_CLASS(smartlcd_bytes,
		    TP_PROTO(const struct smartlcd *lcd, const u8 *data, size_t len),
		    TP_ARGS(lcd, data, len),
		    TP_STRUCT__entry(__field(unsigned int, index)
				     __field(unsigned int, len)
				     __array(u8, data, SMARTLCD_TRACE_BYTES)),
		    TP_fast_assign(__entry->index = smartlcd_index(lcd);
				   __entry->len = len;
				   memcpy_and_pad(__entry->data, SMARTLCD_TRACE_BYTES,
						  data, len, 0);),
		    TP_printk("smartlcd%u len=%u %s", __entry->index, __entry->len,
			      __print_hex(__entry->data, __entry->len < SMARTLCD_TRACE_BYTES ?
					  __entry->len : SMARTLCD_TRACE_BYTES)));

DEFINE_EVENT(smartlcd_bytes, smartlcd_command,
	     TP_PROTO(const struct smartlcd *lcd, const u8 *data, size_t len),
	     TP_ARGS(lcd, data, len));

DEFINE_EVENT(smartlcd_bytes, smartlcd_reply,
	     TP_PROTO(const struct smartlcd *lcd, const u8 *data, size_t len),
	     TP_ARGS(lcd, data, len));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH smartlcd
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
