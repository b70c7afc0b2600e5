# SPDX-License-Identifier: GPL-2.0-only
GUEST_PROGRAMS += guest-agent
guest-agent_SOURCES := tests/system/rig/agent.c
guest-agent_LDLIBS := -pthread
