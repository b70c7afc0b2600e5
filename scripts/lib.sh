# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "sudo is not installed; run this as root, then try again: $*"
	fi
}

has_systemd() {
	[ -d /run/systemd/system ]
}
