ReadPackage("MinPolyNP", "gap/MinPolyNP.gi");
