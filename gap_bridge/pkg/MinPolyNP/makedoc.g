# Rebuilds doc/ and tst/minpolynp01.tst from the comments in gap/MinPolyNP.gd. In this folder:
#
#   sage-minpoly gap --nointeract makedoc.g
#
# Only the text manual, which GAP's help shows, is kept.

LoadPackage("AutoDoc");
AutoDoc(rec(autodoc := rec(scan_dirs := ["gap"]), extract_examples := true,
            scaffold := rec(index := false)) : nopdf);
for name in DirectoryContents("doc") do
    if not (name[1] = '.' or name = "manual.six" or EndsWith(name, ".txt")) then
        RemoveFile(Concatenation("doc/", name));
    fi;
od;
