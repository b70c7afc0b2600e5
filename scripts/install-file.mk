# SPDX-License-Identifier: GPL-2.0-only

# $(call install-file,SOURCE,DESTINATION[,MODE])
install-file = $(eval $(call install-file-rule,$(strip $1),$(strip $2),$(or $(strip $3),644)))

define install-file-rule
INSTALLED_FILES += $2
INSTALL_SOURCES += $1
.PHONY: install@$2
install@$2: $1
	$$(Q)install -D -m $3 $1 '$$(DESTDIR)$2'
endef
