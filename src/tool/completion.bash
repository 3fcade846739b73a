# Bash completion for gsignal(1). It asks the command for its commands and options, so it cannot fall behind.

_gsignal_offer() { mapfile -t COMPREPLY < <(compgen "$@"); }

_gsignal() {
  local current=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]}
  if ((COMP_CWORD == 1)); then
    local commands
    commands=$("${COMP_WORDS[0]}" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    _gsignal_offer -W "$commands --help --version" -- "$current"
    return
  fi

  # Each option, with the name of its value or with nothing.
  local -A value_of=()
  local line name runs_program=0 takes_pid=0 pattern='^  (-[-,a-z]+)( ([A-Z]+))?( |$)'
  while IFS= read -r line; do
    [[ $line != Usage:*PROGRAM* ]] || runs_program=1
    [[ $line != Usage:*PID ]] || takes_pid=1
    [[ $line =~ $pattern ]] || continue
    for name in ${BASH_REMATCH[1]//,/ }; do
      value_of[$name]=${BASH_REMATCH[3]}
    done
  done < <("${COMP_WORDS[0]}" "$command" --help 2>/dev/null)

  # Find where the program's words begin. Bash makes a word of the = in --json=FILE.
  local index word value='' program=0
  for ((index = 2; index < COMP_CWORD && program == 0; ++index)); do
    word=${COMP_WORDS[index]}
    if [[ -n $value ]]; then
      [[ $word == = ]] || value=''
    elif [[ $word == -- ]]; then
      program=$((index + 1))
    elif [[ $word == -* ]]; then
      value=${value_of[$word]-}
    elif ((runs_program)); then
      program=$index
    fi
  done

  COMPREPLY=()
  if [[ -n $value ]]; then
    [[ $current != = ]] || current=''
    if [[ $value == FILE ]]; then
      compopt -o filenames 2>/dev/null
      _gsignal_offer -f -- "$current"
    elif [[ $value == DIR ]]; then
      compopt -o filenames 2>/dev/null
      _gsignal_offer -d -- "$current"
    fi
  elif ((takes_pid)) && [[ $current != -* ]]; then
    # The processes that have a working file of the command's mapped.
    _gsignal_offer -W "$(grep -ls '/gsignal-.\{6\}/shared' /proc/[0-9]*/maps | cut -d/ -f3)" -- "$current"
  elif ((!runs_program)) && [[ $current != -* ]]; then
    compopt -o filenames 2>/dev/null
    _gsignal_offer -f -- "$current"
  elif ((program == 0)) && [[ -z $current || $current == -* ]]; then
    _gsignal_offer -W "${!value_of[*]} --" -- "$current"
  elif declare -F _command_offset >/dev/null; then
    _command_offset $((program == 0 ? COMP_CWORD : program))
  else
    compopt -o filenames 2>/dev/null
    if ((program == 0 || program == COMP_CWORD)); then
      _gsignal_offer -c -- "$current"
    else
      _gsignal_offer -f -- "$current"
    fi
  fi
}

complete -F _gsignal gsignal
