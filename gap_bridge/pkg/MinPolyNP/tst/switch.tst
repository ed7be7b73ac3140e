# UseMinPolyNP: the library and its clients give the same answers with the switch on and off.
gap> START_TEST("switch.tst");
gap> Reset(GlobalMersenneTwister, 5);;
gap> UseMinPolyNP();
false

# The value of f with the switch on, and whether the worker had a part in it. Without the compiled
# kernel it never has.
gap> isFast := MinimalPolynomialInfoNP([[Z(2)]]).backend = "packed";;
gap> Switched := function(f)
>     local isAsked, value;
>     isAsked := false;
>     SetInfoHandler(InfoMinPolyNP, function(class, level, words) isAsked := level = 3; end);
>     SetInfoLevel(InfoMinPolyNP, 3);
>     UseMinPolyNP(true);
>     value := f();
>     UseMinPolyNP(false);
>     SetInfoLevel(InfoMinPolyNP, 1);
>     SetInfoHandler(InfoMinPolyNP, DefaultInfoHandler);
>     return rec(value := value, isAsked := isAsked);
> end;;
gap> ByWorker := f -> Switched(f) = rec(value := f(), isAsked := isFast);;
gap> ByLibrary := f -> Switched(f) = rec(value := f(), isAsked := false);;

# The operations, in each of their forms.
gap> block := RandomInvertibleMat(16, GF(4));;
gap> m := KroneckerProduct(block, IdentityMat(10, GF(2))) ^ RandomInvertibleMat(160, GF(4));;
gap> List([{} -> MinimalPolynomial(m), {} -> MinimalPolynomial(GF(16), m, 3),
>          {} -> MinimalPolynomial(GF(2), m), {} -> CharacteristicPolynomial(m, 2),
>          {} -> CharacteristicPolynomial(GF(2), GF(4), m),
>          {} -> CharacteristicPolynomial(List(m, PlainListCopy)),
>          {} -> Order(StructuralCopy(m)), {} -> ProjectiveOrder(StructuralCopy(m))], ByWorker);
[ true, true, true, true, true, true, true, true ]
gap> K := AlgebraicExtension(GF(3), X(GF(3))^2 + 1);;
gap> ListN([K, GF(65537), GF(257)], [16, 16, 64], function(F, n)
>        local m;
>        m := RandomMat(n, n, F);
>        return ByWorker({} -> CharacteristicPolynomial(F, F, m));
>    end);
[ true, true, true ]

# Options mean nothing here, not even wrong ones.
gap> ByWorker({} -> MinimalPolynomial(m : epsilon := 49/100, proof := false, algorithm := "guess"));
true

# What stays with the library.
gap> cycle := PermutationMat(PermList(Concatenation([2 .. 160], [1])), 160, GF(3));;
gap> companion := CompanionMat(Sum([0 .. 160], i -> X(GF(3))^i));;
gap> nearlyScalar := One(m) + TransposedMat([m[1]]) * [m[2]];;
gap> List([{} -> MinimalPolynomial(block), {} -> CharacteristicPolynomial(cycle),
>          {} -> CharacteristicPolynomial(companion), {} -> CharacteristicPolynomial(nearlyScalar),
>          {} -> CharacteristicPolynomial(List(cycle, PlainListCopy)),
>          {} -> CharacteristicPolynomial(IdentityMat(160)),
>          {} -> CompareMinimalPolynomial(m).libraryPolynomial,
>          {} -> CompareMinimalPolynomial(GF(2), m).libraryPolynomial], ByLibrary);
[ true, true, true, true, true, true, true, true ]
gap> ByWorker({} -> CharacteristicPolynomial(cycle + PermutationMat(
>        PermList(List([1 .. 160], i -> 37 * i mod 161)), 160, GF(3))));
true
gap> ByLibrary(function() UseMinPolyNP(false); return MinimalPolynomial(m); end);
true

# The library finds these orders by a few products.
gap> involution := PermutationMat((1, 2), 160, GF(3)) ^ RandomInvertibleMat(160, GF(3));;
gap> List([cycle, involution], M -> ByLibrary({} -> Order(M)));
[ true, true ]

# It also keeps what has one eigenvalue and is triangular, but not a permutation.
gap> triangular := IdentityMat(160, GF(3));; triangular[1][160] := Z(3);;
gap> ByLibrary({} -> BrauerCharacterValue(-One(cycle)));
true
gap> ByLibrary({} -> JordanDecomposition(triangular));
true
gap> ByWorker({} -> JordanDecomposition(cycle));
true
gap> ByLibrary({} -> JordanDecomposition(PermutationMat(PermList([100, 99 .. 1]), 100, GF(251))));
true
gap> ByLibrary({} -> List(MTX.CollectedFactors(GModuleByMats([-One(cycle)], GF(3))), Last));
true

# A polynomial is judged by its degree without repeated factors.
gap> x := X(GF(3));;
gap> List([{} -> Factors((x^7 - x - 1)^20), {} -> Factors((x^4 + x + 2)^27)], ByLibrary);
[ true, true ]
gap> ByLibrary({} -> Factors((x + 1)^729));
true
gap> List([{} -> Factors(x^100 - x - 1), {} -> Factors((x^100 - x - 1)^3)], ByWorker);
[ true, true ]

# With no thresholds, everything goes to the worker.
gap> SetUserPreference("MinPolyNP", "Thresholds", 0);
gap> Anew := f -> UnivariatePolynomialByCoefficients(    # A polynomial remembers its factors.
>        CoefficientsFamily(FamilyObj(f)), CoefficientsOfUnivariatePolynomial(f), 2);;
gap> Faults := function(q)
>     local F, x, R, f, block, unipotent, semisimple, checks;
>     F := GF(q);
>     x := X(F, 2);
>     R := PolynomialRing(F, [2]);
>     f := Z(q) * x^2 * (x - 1)^3 * RandomPol(F, 5, 2)^2 * RandomPol(F, 9, 2);
>     block := RandomInvertibleMat(2, F);
>     unipotent := DirectSumMat(KroneckerProduct([[1, 1], [0, 1]] * One(F), block), block);
>     unipotent := unipotent ^ RandomInvertibleMat(6, F);
>     semisimple := DirectSumMat(CompanionMat(x^3 - 1), -IdentityMat(3, F));
>     semisimple := semisimple ^ RandomInvertibleMat(6, F);
>     checks := rec(
>         factors := ByWorker({} -> Factors(R, Anew(f))),
>         named := ForAll([f, 0 * x, Z(q) * x^0, x, Z(q) * x^3], g ->
>             FactorsNP(R, Anew(g)) = Factors(R, Anew(g))
>             and FactorsNP(Anew(g)) = Factors(Anew(g))),
>         order := ByWorker({} -> Order(unipotent)),
>         projective := ByWorker({} -> ProjectiveOrder(Z(q) * unipotent)),
>         brauer := ForAll([semisimple, unipotent], M -> ByWorker({} -> BrauerCharacterValue(M))
>                          and BrauerCharacterValueNP(M) = BrauerCharacterValue(M)),
>         jordan := ByWorker({} -> JordanDecomposition(unipotent)),
>         rational := ByWorker({} -> unipotent ^ RationalCanonicalFormTransform(unipotent)));
>     return Filtered(RecNames(checks), name -> not checks.(name));
> end;;
gap> List([2, 7, 9, 16, 257, 65537], Faults);
[ [  ], [  ], [  ], [  ], [  ], [  ] ]
gap> List([DiagonalMat([Z(4), Z(16), Z(2)]), ImmutableMatrix(16, [[0, 1], [1, 1]] * Z(2)),
>          CompanionMat(Last(Factors(X(GF(3))^23 - 1)))],
>         M -> ByWorker({} -> BrauerCharacterValue(M)));
[ true, true, true ]
gap> BrauerCharacterValueNP(IdentityMat(3, GF(5)));
3
gap> x := X(K);;
gap> Set(FactorsNP(x^4 - x^0)) = Set([0 .. 3], k -> x - RootOfDefiningPolynomial(K)^k);
true
gap> ByWorker({} -> Order([[1, 1], [0, 1]] * RootOfDefiningPolynomial(K)));
true
gap> ByWorker({} -> Order(GeneratorsWithMemory([block])[1]));
true

# Other rings stay with the library, and so do its errors.
gap> List([{} -> Order([[0, 1], [-1, 0]]), {} -> Order([[1, 1], [0, 1]] * One(Integers mod 4)),
>          {} -> JordanDecomposition([[1, 1], [0, 1]]),
>          {} -> RationalCanonicalFormTransform([[1, 1], [0, 1]])], ByLibrary);
[ true, true, true, true ]
gap> UseMinPolyNP(true);
gap> ProjectiveOrder(NullMat(2, 2, GF(3)));
Error, matrix <mat> must be invertible
gap> Order(NullMat(2, 3, GF(3)));
Error, Order of non-square matrix is not defined
gap> UseMinPolyNP(false);
gap> SetUserPreference("MinPolyNP", "Thresholds", 1);

# Switching off puts back what was replaced, however often it was switched on.
gap> Functions := {} -> [ShallowCopy(MTX), RationalCanonicalFormTransform];;
gap> before := Functions();;
gap> UseMinPolyNP(true); UseMinPolyNP(true); Functions() = before;
false
gap> UseMinPolyNP(false); Functions() = before;
true
gap> IsReadOnlyGlobal("RationalCanonicalFormTransform");
true

# The MeatAxe, on a module that is irreducible and on one that is not.
gap> generators := List([1, 2], i -> RandomInvertibleMat(160, GF(2)));;
gap> ByWorker({} -> MTX.IsIrreducible(GModuleByMats(generators, GF(2))));
true
gap> sums := List(generators, g -> DirectSumMat(g, RandomInvertibleMat(1, GF(2))));;
gap> Switched({} -> SortedList(List(MTX.CompositionFactors(GModuleByMats(sums, GF(2))),
>                                   MTX.Dimension))) = rec(value := [1, 160], isAsked := isFast);
true
gap> Chop := q -> {} -> Sum(MTX.CompositionFactors(PermutationGModule(SymmetricGroup(64), GF(q))),
>                           MTX.Dimension);;
gap> [ByLibrary(Chop(4)), ByWorker(Chop(5))];
[ true, true ]

# recog, deciding whether a group contains SL.
gap> if TestPackageAvailability("recog") <> fail and LoadPackage("recog", false) then
>     if not ByWorker({} -> ValueGlobal("RecogniseClassical")(Group(generators)).isSLContained) then
>         Print("recog\n");
>     fi;
> fi;
gap> UseMinPolyNP(1);
Error, usage: UseMinPolyNP([<on>]), with <on> true or false
gap> STOP_TEST("switch.tst");
