# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Fetches from any release of Debian, with package lists of its own. That needs no root, and
# leaves the system's apt alone. The caller sets $work to an empty directory.
# shellcheck disable=SC2154

# mirror SUFFIX: where the system gets its own release from, or its -security
mirror() {
	# shellcheck disable=SC2016
	apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
		grep -E " ($(debian_release)|(old)*stable)$1 main$" | sed 's/\/* .*//;q'
}

# use_archive ARCHITECTURE SUITE...: where the functions below look
use_archive() {
	architecture=$1
	shift
	main=$(mirror '')
	[ -n "$main" ] || die "apt has no source for Debian's main archive"
	security=$(mirror -security)

	apt=$work/apt
	rm -rf "$apt" && mkdir -p "$apt/lists/partial" "$apt/archives/partial" "$apt/empty"
	for suite; do
		echo "deb $main $suite main"
		case $suite in
		bookworm | trixie) echo "deb ${security:-$main-security} $suite-security main" ;;
		esac
	done >"$apt/sources.list"
	cat >"$apt/apt.conf" <<-END
		#clear APT::Architectures;
		#clear APT::Default-Release;
		#clear APT::Update;
		#clear Acquire::IndexTargets::deb::DEP-11;
		APT::Architecture "$architecture";
		APT::Architectures { "$architecture"; };
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Acquire::Retries "3";
		Dir::Cache "$apt";
		Dir::Cache::archives "$apt/archives";
		Dir::Cache::pkgcache "$apt/pkgcache.bin";
		Dir::Etc::Preferences "$apt/empty/none";
		Dir::Etc::PreferencesParts "$apt/empty";
		Dir::Etc::SourceList "$apt/sources.list";
		Dir::Etc::SourceParts "$apt/empty";
		Dir::State::Lists "$apt/lists";
		Dir::State::extended_states "$apt/extended_states";
		Dir::State::status "/dev/null";
	END
	archive_get update --error-on=any
}

archive_get() {
	apt-get -c "$apt/apt.conf" -qq "$@"
}

archive_cache() {
	LC_ALL=C apt-cache -c "$apt/apt.conf" "$@"
}

# dependencies PACKAGE PATTERN
dependencies() {
	archive_cache depends "$1" | sed -n 's/^ *|\?Depends: <\?\([^>:]*\).*/\1/p' | grep -E "$2"
}

# download PACKAGE...
download() {
	(cd "$apt/archives" && archive_get download "$@")
}

download_with_dependencies() {
	archive_get install --yes --download-only --no-install-recommends "$@"
}

discard_downloads() {
	rm -f "$apt"/archives/*.deb
}

# unpack_downloads DIRECTORY: with /bin, /sbin and /lib merged into /usr
unpack_downloads() {
	for name_in_usr in bin sbin lib lib64; do
		mkdir -p "$1/usr/$name_in_usr"
		ln -sfT "usr/$name_in_usr" "$1/$name_in_usr"
	done
	for deb in "$apt"/archives/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" >"$work/files.tar"
		tar -xf "$work/files.tar" -C "$1" --keep-directory-symlink --no-same-owner
	done
	discard_downloads
}

# confine_links DIRECTORY: makes its links to absolute paths point into itself
confine_links() {
	find "$1/usr" -lname '/*' ! -lname '/dev/*' | while read -r link; do
		ln -sfT "$(realpath -sm --relative-to="${link%/*}" "$1$(readlink "$link")")" "$link"
	done
}

# relocate ROOT DIRECTORY...: makes the programs there run on the libraries of ROOT, which may
# be newer than the system's. Each becomes a script that starts ROOT's dynamic linker.
relocate() {
	libraries=$1/usr/lib/x86_64-linux-gnu
	programs=$1/usr/bin
	shift
	find "$@" -type f -perm -u+x ! -name '*.so*' >"$work/programs"
	while read -r program; do
		readelf -l "$program" 2>/dev/null | grep -q 'program interpreter' || continue
		mv "$program" "$program.elf"
		cat >"$program" <<-END
			#!/bin/sh
			PATH='$programs':\$PATH
			exec '$libraries/ld-linux-x86-64.so.2' --library-path '$libraries' \\
				--argv0 "\$0" '$program.elf' "\$@"
		END
		chmod 755 "$program"
	done <"$work/programs"
}
