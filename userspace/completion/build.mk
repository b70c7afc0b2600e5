# SPDX-License-Identifier: GPL-2.0-only

COMPLETIONDIR ?= $(DATADIR)/bash-completion/completions

$(call install-file,userspace/completion/smartlcdctl.sh,$(COMPLETIONDIR)/smartlcdctl)
