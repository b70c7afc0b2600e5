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
smartlcd-panel_SOURCES += $(call ctl-sources,dialog/*.c \
	panel/panel-font.c panel/signs.c panel/typeface*.c)
smartlcd-panel_CFLAGS += $(PRODUCT_CFLAGS)
smartlcd-panel_USES += $(CTL_USES)
$(call install-file,build/bin/smartlcd-panel,$(HELPERDIR)/smartlcd-panel,755)

ifeq ($(STATUS),no)
smartlcdctl_CFLAGS += -DWITHOUT_STATUS
else
smartlcd-panel_SOURCES += $(call ctl-sources,status/*.c)
smartlcd-panel_PKGS += libmnl libproc2 mount
endif

ifeq ($(TERMINAL),no)
smartlcdctl_CFLAGS += -DWITHOUT_TERMINAL
else
smartlcd-panel_SOURCES += $(call ctl-sources,term/*.c)
smartlcd-panel_PKGS += libtsm
endif

PROGRAMS += smartlcdctl
smartlcdctl_SOURCES += $(filter-out $(libctl_SOURCES) $(smartlcd-panel_SOURCES) \
	userspace/ctl/status/% userspace/ctl/term/%,$(call ctl-sources,*.c */*.c))
smartlcdctl_CFLAGS += $(PRODUCT_CFLAGS) \
	-DBIN_TO_HELPERDIR='"$(shell realpath -ms --relative-to='$(BINDIR)' '$(HELPERDIR)')"'
smartlcdctl_USES += $(CTL_USES)
build/bin/smartlcdctl: | build/bin/smartlcd-panel
