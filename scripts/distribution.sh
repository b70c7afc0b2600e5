# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Where distributions keep what the driver needs, and why it does not load. Needs lib.sh.

# is_like ID: Linux Mint, for one, is like ubuntu.
is_like() {
	case " $(os_release ID) $(os_release ID_LIKE) " in
	*" $1 "*) ;;
	*) return 1 ;;
	esac
}

# headers_package RELEASE
headers_package() {
	if [ "${1%-pve}" != "$1" ]; then
		# Proxmox calls itself debian.
		echo "proxmox-headers-$1"
	elif is_like fedora; then
		echo "kernel-devel-$1"
	elif is_like arch; then
		echo "$(cat "/usr/lib/modules/$1/pkgbase" 2>/dev/null || echo linux)-headers"
	else
		echo "linux-headers-$1"
	fi
}

# extra_modules_package RELEASE: prints nothing where all modules come with the kernel.
extra_modules_package() {
	if is_like ubuntu; then
		echo "linux-modules-extra-$1"
	elif is_like fedora; then
		echo "kernel-modules-$1 and kernel-modules-extra-$1"
	fi
}

# lacks_extra_modules RELEASE: Ubuntu's small installations have no IIO. Not every
# kernel has that package, and its headers may not be here yet to tell whether it needs one.
lacks_extra_modules() {
	is_like ubuntu && ! modinfo -k "$1" industrialio >/dev/null 2>&1 &&
		apt-cache show "linux-modules-extra-$1" >/dev/null 2>&1
}

# The certificate with which DKMS signs.
signing_certificate() {
	chosen=$(cat /etc/dkms/framework.conf /etc/dkms/framework.conf.d/*.conf 2>/dev/null |
		sed -n 's/^mok_certificate=["'\'']*\([^"'\'' ]*\).*/\1/p' | tail -n 1)
	if [ -n "$chosen" ]; then
		echo "$chosen"
	elif is_like ubuntu; then
		echo /var/lib/shim-signed/mok/MOK.der
	else
		echo /var/lib/dkms/mok.pub
	fi
}

missing_modules() {
	for module in $(modinfo -F depends smartlcd | tr , ' '); do
		file=$(modinfo -n "$module" 2>/dev/null) || file=
		[ "$file" = "(builtin)" ] || [ -f "$file" ] || echo "$module"
	done
}

# explain_refusal MESSAGE-OF-MODPROBE
explain_refusal() {
	missing=$(missing_modules | xargs)
	if [ -n "$missing" ]; then
		package=$(extra_modules_package "$(uname -r)")
		echo "it needs $missing, which Linux $(uname -r) lacks here;" \
			"install ${package:-all modules of that kernel}, then run '$0 take'"
		return
	fi
	case $1 in
	*"Key was rejected"* | *"Required key not available"*)
		echo "the kernel does not trust its signature; with Secure Boot, run" \
			"'mokutil --import $(signing_certificate)' and reboot"
		;;
	*"Exec format error"* | *"Invalid module format"*)
		echo "it was built for another kernel; install $(headers_package "$(uname -r)")," \
			"then install the driver again"
		;;
	*) echo "$1; 'dmesg' may say more" ;;
	esac
}
