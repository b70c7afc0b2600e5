# SPDX-License-Identifier: GPL-2.0-only
#
# The man pages are pages of the manual, which therefore use no markup of Sphinx's.

MANDIR ?= $(DATADIR)/man

# $(call man-page,PAGE,NAME,SECTION). Hyphenation is off, since it would break names.
define man-page
build/man/$2.$3: Documentation/$1.rst dkms.conf | needs
	@mkdir -p $$(@D) && $$(SAY) '  MAN     $$@'
	$$(Q)sed '/^:Manual section:/a :Manual group: smartlcd\n:Version: smartlcd $(VERSION)' $$< | \
		(cd $$(<D) && $$(RST2MAN) --halt=warning --syntax-highlight=none --strip-comments) >$$@
	$$(Q)sed -i '/^\.TH /a .nh\n.ad l' $$@
$(call install-file,build/man/$2.$3,$(MANDIR)/man$3/$2.$3)
endef

ifneq ($(MAN),no)
NEEDS += rst2man
$(eval $(call man-page,overview,smartlcd,7))
$(eval $(call man-page,smartlcdctl,smartlcdctl,1))
$(if $(filter no,$(CONVERTER)),,$(eval $(call man-page,convert,smartlcdctl-convert,1)))
$(eval $(call man-page,settings,smartlcdctl-set,1))
$(if $(filter no,$(STATUS)),,$(eval $(call man-page,status,smartlcdctl-status,1)))
$(eval $(call man-page,library,libsmartlcd,3))
$(eval $(call man-page,config,smartlcd.conf,5))
$(eval $(call man-page,manifest,smartlcd-manifest,5))
$(eval $(call man-page,native,smartlcd-script,5))
$(eval $(call man-page,smartlcdd,smartlcdd,8))
endif

build/man/smartlcd.conf.5: $(addprefix Documentation/examples/,display.conf ttyS1.conf)
