# Turns `smacofss --help` into the man page.
function escaped(text) { gsub(/-/, "\\-", text); return text }

NR == 1 {
  print ".TH SMACOFSS 1\n.SH NAME\nsmacofss \\- multidimensional scaling\n.SH SYNOPSIS"
  print ".B smacofss\n" substr($0, 17) "\n.SH DESCRIPTION\n.ad l\n.nh"
  next
}
/^$/ { next }
/^[A-Z][A-Za-z ]*:$/ { print ".SH " toupper(substr($0, 1, length($0) - 1)); next }
/^  --/ { line = escaped(substr($0, 3)); gsub(/\|/, "|\\:", line); print ".TP\n.B " line; next }
/^  [^ ]/ { print escaped(substr($0, 3)) "\n.br"; next }
{ sub(/^ +/, ""); print escaped($0) }
END {
  print ".SH SIGNALS\nSIGTERM, SIGINT and SIGUSR1 end the run after the current iteration, with status 75."
  print ".SH SEE ALSO\nThe docs folder of the source: reading, formats, method and clusters."
}
