LoadPackage("MinPolyNP");
TestDirectory(DirectoriesPackageLibrary("MinPolyNP", "tst"),
              rec(exitGAP := true, testOptions := rec(compareFunction := "uptowhitespace")));
