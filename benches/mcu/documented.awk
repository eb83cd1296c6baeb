# Usage: awk -f documented.awk docs/performance.md OUTPUT_OF_RUN
# Passes if both have the same rows, the same ones are short, and none of those has got worse.

function fail(name, why) {
  print name ": " why
  failed = 1
}

NF != 4 || $3 !~ /^[<>]=/ || $4 !~ /^(ok|short)$/ { next }

NR == FNR {
  value[$1] = $2
  verdict[$1] = $4
  next
}

{
  seen[$1] = 1
  if (verdict[$1] != $4) fail($1, "it is " $4 ", but documented as \"" verdict[$1] "\"")
  else if ($4 == "short" && ($3 ~ /^</ ? $2 > value[$1] : $2 < value[$1])) fail($1, "it has got worse")
}

END {
  for (name in verdict) if (!(name in seen)) fail(name, "it was not measured")
  exit failed
}
