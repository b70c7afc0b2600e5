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

# os_release VARIABLE
os_release() {
	# shellcheck source=/dev/null
	(. "${OS_RELEASE:-/etc/os-release}" && eval "echo \"\${$1:-}\"")
}

debian_release() {
	os_release VERSION_CODENAME
}

is_debian() {
	case "$(os_release ID) $(debian_release) $(uname -m)" in
	"debian bookworm x86_64" | "debian trixie x86_64") ;;
	*) return 1 ;;
	esac
}

# The tests take their kernels, and the guest's programs, from Debian.
need_debian() {
	is_debian || die "the tests and lint need Debian 12 or 13 on x86-64, and this is" \
		"$(os_release PRETTY_NAME) on $(uname -m). A container or a virtual machine will" \
		"do. Nothing was changed. 'make install' works here; see Documentation/install.rst"
}

# list_packages LIST...
list_packages() {
	sed 's/#.*//' "$@" | tr -s ' \t' '\n' | sort -u | grep .
}

# add_to_kernels VERSION: gives the modules to each kernel that has headers and can build them.
add_to_kernels() {
	for headers in /lib/modules/*/build; do
		kernel=$(basename "${headers%/build}")
		if [ -d "$headers" ] && ! dkms status "smartlcd/$1" -k "$kernel" | grep -q installed; then
			dkms install "smartlcd/$1" -k "$kernel" ||
				echo "No modules for Linux $kernel; see the log named above." >&2
		fi
	done
}
