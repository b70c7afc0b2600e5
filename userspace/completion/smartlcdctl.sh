# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Bash completion for smartlcdctl. Commands, options, settings and native
# commands are read from the program's own help, so they cannot fall behind it.

# Runs the program for the chosen display. A busy module must not hang the shell.
_smartlcdctl_ask() {
	timeout --foreground --signal=KILL 2 "$program" ${device:+--device "$device"} "$@" 2>/dev/null </dev/null
}

# Offers the lines of standard input that match, after the prefix $1. Some come
# from a module, so compgen -W, which would expand them, must not see them.
_smartlcdctl_offer() {
	local word quoted

	while IFS= read -r word; do
		printf -v quoted %q "$word"
		[[ $word && ($word == "$cur"* || $quoted == "$cur"*) ]] &&
			COMPREPLY+=("${1-}$quoted")
	done
	[[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
	__ltrim_colon_completions "$cur"
}

_smartlcdctl_words() {
	local IFS=$'\n'

	_smartlcdctl_offer <<<"$*"
}

# The same for the last item of a list with commas.
_smartlcdctl_list() {
	local before=${cur%"${cur##*,}"} cur=${cur##*,} IFS=$'\n'

	_smartlcdctl_offer "$before" <<<"$*"
}

# Prints each option in the help of the command $1, with a "=" if it takes a value.
_smartlcdctl_options() {
	_smartlcdctl_ask "$1" --help | sed -nE 's/^ +(--[a-z-]+) [A-Z].*/\1=/p
		s/^ +(--[a-z-]+).*/\1/p; s/.*\[(--[a-z-]+) [A-Z]+\].*/\1=/p'
}

_smartlcdctl_option_value() {
	case $1 in
	-d | --device)
		if [[ $cur == /* ]]; then
			_filedir
		else
			_smartlcdctl_offer < <(device='' _smartlcdctl_ask list |
				awk 'NR > 1 { print $1; print $2; print $2 "-" $5; print $5 }')
		fi
		;;
	--model) _smartlcdctl_words cfa835 cfa039a0 glk pdscreen ;;
	--baud)
		_smartlcdctl_words auto 921600
		_smartlcdctl_offer < <(_smartlcdctl_ask set --help | grep -A1 '^  baud' | grep -oE '[0-9]+')
		;;
	--fit) _smartlcdctl_words shrink contain cover stretch none ;;
	--dither) _smartlcdctl_words auto diffusion ordered none ;;
	--background) _smartlcdctl_words black white ;;
	--led) _smartlcdctl_words off red green yellow orange blue cyan magenta white ;;
	--debug) _smartlcdctl_words error warning notice low high ;;
	--group) _smartlcdctl_offer < <(compgen -g) ;;
	--report | --font) _filedir ;;
	--pages) _filedir -d ;;
	--builtin) _smartlcdctl_list system storage network sensors clock none ;;
	--interface)
		local links=(/sys/class/net/*)
		_smartlcdctl_list "${links[@]##*/}"
		;;
	esac
}

_smartlcdctl_remote_files() {
	_smartlcdctl_offer < <(_smartlcdctl_ask ls | sed -nE 's/^ *[0-9]+  //p')
}

# The help gives each setting a line, and its values in the indented lines below it.
_smartlcdctl_setting() {
	local name=${operands[0]-} takes

	if [[ ! $name ]]; then
		_smartlcdctl_offer < <(_smartlcdctl_ask set --help |
			sed -nE 's/^  ([a-z][^ ]*) .*/\1/p' | grep -v '#')
		_smartlcdctl_words live-display{0..7} fbscab0-fan{1..4}-glitch
		return
	fi
	takes=$(_smartlcdctl_ask set --help |
		awk -v name="$name" '/^  [a-z]/ { on = $1 == name; next } on && /^   / { print }')
	# Ranges and NAME=VALUE pairs are not lists of words.
	[[ $takes == *' to '* || $takes == *=* ]] && return
	local before=${cur%"${cur##*,}"} cur=${cur##*,}
	_smartlcdctl_offer "$before" < <(tr -s ' ,' '\n' <<<"$takes" | grep -vxE 'and|or|any|of')
}

_smartlcdctl_native() {
	if ((${#operands[@]})); then
		_smartlcdctl_offer < <(
			_smartlcdctl_ask send "${operands[0]}" --help ${model:+--model "$model"} |
				sed -nE '/^Reply/q; s/^  ([a-z][^ ]*) .*/\1=/p')
	else
		_smartlcdctl_offer < <(_smartlcdctl_ask send --list ${model:+--model "$model"} |
			awk '/^  [^ ]/ { print $1 }')
	fi
}

_smartlcdctl_operand() {
	case $command:${#operands[@]} in
	:* | help:0)
		_smartlcdctl_offer < <(_smartlcdctl_ask --help |
			sed -nE '/^Options:/q; s/^  ([a-z][^ ]*).*/\1/p')
		;;
	attach:0)
		_smartlcdctl_offer < <(compgen -G '/dev/tty[A-Z]*'; compgen -G '/dev/serial/*/*')
		;;
	term:0) _smartlcdctl_offer < <(compgen -c -- "$cur") ;;
	ask:0) _smartlcdctl_words confirm menu number ip pin text ;;
	led:0) _smartlcdctl_words 0 1 2 3 ;;
	led:1) _smartlcdctl_option_value --led ;;
	role:0) _smartlcdctl_words panel console desktop ;;
	format:0) _smartlcdctl_words flash card ;;
	set:[01]) _smartlcdctl_setting ;;
	send:*) _smartlcdctl_native ;;
	get:0 | put:1 | cp:[01] | rm:*) _smartlcdctl_remote_files ;;
	get:1 | put:* | convert:[01] | backup:0 | restore:0 | firmware:0 | run:0 | show:0 | \
		sync:0 | serial-port:0 | screenshot:0 | splash:0)
		_filedir
		;;
	esac
}

_smartlcdctl() {
	local cur prev words cword split
	_init_completion -s -n : || return

	local program=$1 command='' device='' model='' literal='' option='' operands=() i word
	local options=(--device= --json --help --version)

	__expand_tilde_by_ref program
	for ((i = 1; i < cword; i++)); do
		word=${words[i]}
		if [[ ! $literal$option && $word == --*=* ]]; then
			option=${word%%=*} word=${word#*=}
		fi

		if [[ $option ]]; then
			[[ $option != -d && $option != --device ]] || device=$word
			[[ $option != --model ]] || model=$word
			option=
		elif [[ ! $literal && $word == -- ]]; then
			literal=yes
		elif [[ ! $literal && $word == -[-a-z]* ]]; then
			[[ $word != -d?* ]] || device=${word#-d}
			[[ $word != -d && " ${options[*]}" != *" $word="* ]] || option=$word
		elif [[ $command ]]; then
			operands+=("$word")
		else
			command=$word
			options=(--device= --json --help)
			mapfile -t -O ${#options[@]} options < <(_smartlcdctl_options "$command")
		fi
	done

	if $split; then
		_smartlcdctl_option_value "$prev"
	elif [[ $option ]]; then
		_smartlcdctl_option_value "$option"
	elif [[ ! $literal && $cur == -* ]]; then
		_smartlcdctl_words "${options[@]%=}"
	else
		_smartlcdctl_operand
	fi
	return 0
}

complete -F _smartlcdctl smartlcdctl
