ReadPackage("MinPolyNP", "gap/MinPolyNP.gd");
