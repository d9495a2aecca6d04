package report

// Printable shows bad bytes and control characters in hex, as every report does.
func Printable(text string) string { return printable(text) }

// Plural returns "1 fault" or "2 faults".
func Plural(count int, noun string) string { return plural(count, noun) }

// Percent rounds down, so that 100% means all.
func Percent(part, whole int) string { return percent(part, whole) }

// ShellWord quotes text, if need be, as one argument for a POSIX shell.
func ShellWord(text string) string { return shellWord(text) }
