# SPDX-License-Identifier: GPL-2.0-only
#
# The commands that draw text are a second program, which smartlcdctl executes. That keeps
# FreeType, with its libpng, out of the program that runs as root for "attach".

ctl-sources = $(wildcard $(addprefix userspace/ctl/,$1))

ARCHIVES += libctl
libctl_SOURCES += $(call ctl-sources,errors.c files/local.c helpers.c input.c json.c main.c screen.c \
	$(addprefix panel/,canvas.c controls.c panel.c panel-lights.c stack.c))
libctl_CFLAGS += $(PRODUCT_CFLAGS)
libctl_PKGS += 'libdrm >= 2.4.114' json-c libevdev
libctl_LDLIBS += -lm -lutil -pthread
CTL_USES := libctl libapply libconfig libmedia libcore libcommon

TOOLS += smartlcd-panel
smartlcd-panel_SOURCES += $(call ctl-sources,dialog/*.c status/*.c term/*.c \
	panel/panel-font.c panel/signs.c panel/typeface*.c)
smartlcd-panel_CFLAGS += $(PRODUCT_CFLAGS)
smartlcd-panel_PKGS += libmnl libproc2 libtsm mount
smartlcd-panel_USES += $(CTL_USES)
$(call install-file,build/bin/smartlcd-panel,$(HELPERDIR)/smartlcd-panel,755)

PROGRAMS += smartlcdctl
smartlcdctl_SOURCES += $(filter-out $(libctl_SOURCES) $(smartlcd-panel_SOURCES),\
	$(call ctl-sources,*.c */*.c))
smartlcdctl_CFLAGS += $(PRODUCT_CFLAGS) \
	-DBIN_TO_HELPERDIR='"$(shell realpath -ms --relative-to='$(BINDIR)' '$(HELPERDIR)')"'
smartlcdctl_USES += $(CTL_USES)
build/bin/smartlcdctl: | build/bin/smartlcd-panel
