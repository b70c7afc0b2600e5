# SPDX-License-Identifier: GPL-2.0-only

# The framework and the models without main() or sockets, for fuzzers; see
# sim.h. Models register from constructors, so an archive would lose them.
SIM_MODEL_SOURCES := $(filter-out userspace/sim/host/%,$(wildcard userspace/sim/*/*.c))
SIM_MODEL_CFLAGS := -Iuserspace/sim
SIM_MODEL_PKGS := libpng libjpeg zlib

TOOLS += $(if $(filter no,$(SIMULATOR)),,smartlcd-sim)
smartlcd-sim_SOURCES += $(SIM_MODEL_SOURCES) $(wildcard userspace/sim/host/*.c)
smartlcd-sim_CFLAGS += $(SIM_MODEL_CFLAGS)
smartlcd-sim_PKGS += $(SIM_MODEL_PKGS) libusbredirparser-0.5
