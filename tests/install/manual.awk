# Turns the C++ blocks of Markdown files into one program. Each block becomes the body of a function
# that may use the objects of manual_context.h, and its #include lines go to the top. The head of a
# main() is left out.
/^```cpp/ { in_block = 1; ++n; bodies = bodies "void Manual::block_" n "()\n{\n#line " FNR + 1 " \"" FILENAME "\"\n"; next }
/^```/ && in_block { in_block = 0; bodies = bodies "}\n"; next }
in_block && /^#include/ { includes = includes $0 "\n"; $0 = "" }
in_block && /^int main\(\)$/ { $0 = "" }
in_block { bodies = bodies $0 "\n" }
END {
  printf "%s#include \"%s\"\nstruct Manual : Context\n{\n", includes, context
  for (i = 1; i <= n; ++i) print "  void block_" i "();"
  printf "};\n%sint main()\n{\n", bodies
  for (i = 1; i <= n; ++i) print "  Manual().block_" i "();"
  print "}"
}
