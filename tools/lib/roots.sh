# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
#
# Fresh Debian systems in a directory, from this machine's own mirror.

suite_of() {
	case $1 in
	12) echo bookworm ;;
	13) echo trixie ;;
	*) die "the release must be 12 or 13" ;;
	esac
}

# make_root DIRECTORY SUITE
make_root() {
	local main security

	[ -n "$(mirror Debian)" ] || apt-get update
	main=$(mirror Debian)
	security=$(mirror Debian-Security)
	rm -rf --one-file-system "$1"
	mkdir -p "$1" "$CACHE/debootstrap"
	debootstrap --variant=minbase --cache-dir="$CACHE/debootstrap" "$2" "$1" "$main"
	[ -z "$security" ] || echo "deb $security $2-security main" >>"$1/etc/apt/sources.list"
	apt-config dump Acquire::http Acquire::https >"$1/etc/apt/apt.conf.d/50host"
	cp /etc/hosts "$1/etc/"
	# The root is thrown away, so nothing needs to reach the disk.
	echo force-unsafe-io >"$1/etc/dpkg/dpkg.cfg.d/unsafe-io"
	in_root "$1" apt-get update
}

# in_root DIRECTORY COMMAND...: the command sees no other files or processes, and
# all that it started ends with it. A chroot would not do: entering a router's
# mount namespace leads out of one.
in_root() {
	# shellcheck disable=SC2016 # For the inner shell.
	unshare --mount --pid --uts --fork --kill-child sh -ec '
		mount --bind "$1" "$1"
		cd "$1"
		shift
		mount -t proc proc proc
		mount -t tmpfs tmpfs run
		mount --rbind /dev dev
		mount --rbind /sys sys
		pivot_root . mnt
		umount --lazy /mnt
		cd /
		env -i PATH="$PATH" HOME=/root LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive "$@"
		exit' sh "$@"
}
