#! @Chapter Matrices over finite fields
#!
#! &MinPolyNP; computes minimal polynomials by the method of M. Neunhoeffer and C. E. Praeger,
#! <E>Computing minimal polynomials of matrices</E>, LMS J. Comput. Math. 11 (2008) 252-279.
#! The work is done by the Python library <C>sage-minpoly</C>.
#!
#! In every function, <A>M</A> is a square matrix over a finite field: a list of rows, a compressed
#! matrix or a matrix object. Polynomials are in the indeterminate with number <A>ind</A>, by
#! default 1. Every answer is proven, unless an option asks for less.

#! @Section Minimal and characteristic polynomials

#! @Arguments [F, ]M[, ind]
#! @Returns a polynomial
#! @Description
#! The monic polynomial of least degree over the finite field <A>F</A> that is zero at <A>M</A>,
#! as for <C>MinimalPolynomial</C>. By default <A>F</A> is the field of the entries; it may be any
#! field of their characteristic. These options are known:
#! <List>
#! <Mark><C>epsilon</C></Mark>
#! <Item>Skip the proof, and allow a wrong answer with at most this probability, a number strictly
#! between 0 and 1/2.</Item>
#! <Mark><C>proof</C></Mark>
#! <Item><K>false</K> without <C>epsilon</C> stands for <C>epsilon := 2^-40</C>.</Item>
#! <Mark><C>seed</C></Mark>
#! <Item>An integer that fixes the random choices.</Item>
#! <Mark><C>algorithm</C></Mark>
#! <Item><C>"auto"</C> (the default), <C>"neunhoeffer_praeger"</C> or <C>"steel"</C>.</Item>
#! </List>
#! @BeginExampleSession
#! gap> m := DiagonalMat([Z(4), Z(4), Z(4)^0]);;
#! gap> MinimalPolynomialNP(m) = MinimalPolynomial(m);
#! true
#! gap> MinimalPolynomialNP(m : epsilon := 1/100, seed := 1);
#! x_1^2+Z(2^2)^2*x_1+Z(2^2)
#! gap> MinimalPolynomialNP(GF(2), m, 2);
#! x_2^3+Z(2)^0
#! @EndExampleSession
DeclareGlobalFunction("MinimalPolynomialNP");

#! @Arguments [F, [E, ]]M[, ind]
#! @Returns a polynomial
#! @Description
#! The characteristic polynomial of <A>M</A>. With fields, it is that of the <A>F</A>-linear map
#! that <A>M</A> induces on row vectors over <A>E</A>, as for <C>CharacteristicPolynomial</C>.
#! By default <A>E</A> is the field that <A>F</A> and the entries generate.
#! @BeginExampleSession
#! gap> CharacteristicPolynomialNP(IdentityMat(3, GF(3)));
#! x_1^3-Z(3)^0
#! gap> CharacteristicPolynomialNP(GF(2), GF(4), [[Z(4)]]);
#! x_1^2+x_1+Z(2)^0
#! @EndExampleSession
DeclareGlobalFunction("CharacteristicPolynomialNP");

#! @Arguments [F, ]M[, ind]
#! @Returns a record
#! @Description
#! Takes the arguments and options of <Ref Func="MinimalPolynomialNP"/>. The components are
#! <C>minimalPolynomial</C>, <C>characteristicPolynomial</C>, <C>isProven</C>, <C>errorBound</C>
#! (a rational, 0 when proven), <C>isCyclic</C> (whether the two polynomials are equal),
#! <C>algorithm</C>, <C>backend</C>, <C>blocks</C> (the number of blocks that spinning found, or
#! <K>fail</K> if it was not needed) and <C>timings</C> (a record of seconds by phase).
#! @BeginExampleSession
#! gap> info := MinimalPolynomialInfoNP(IdentityMat(2, GF(2)));;
#! gap> [info.minimalPolynomial, info.isProven, info.errorBound, info.isCyclic];
#! [ x_1+Z(2)^0, true, 0, false ]
#! @EndExampleSession
DeclareGlobalFunction("MinimalPolynomialInfoNP");

#! @Arguments [F, ]M[, ind]
#! @Returns a record
#! @Description
#! Runs <Ref Func="MinimalPolynomialNP"/>, with these arguments and its options, and the routine
#! of the &GAP; library, once each. The components are <C>agree</C>, the two answers
#! <C>minimalPolynomial</C> and <C>libraryPolynomial</C>, and the seconds <C>time</C> and
#! <C>libraryTime</C>. The first includes the transfer to the worker, but not its start; the
#! library gets the matrix already compressed.
#! @BeginExampleSession
#! gap> CompareMinimalPolynomial(RandomMat(50, 50, GF(7))).agree;
#! true
#! @EndExampleSession
DeclareGlobalFunction("CompareMinimalPolynomial");

#! @Section Orders

#! @Arguments M
#! @Returns a positive integer
#! @Description
#! The multiplicative order of the invertible matrix <A>M</A>, as <C>Order</C>. With the option
#! <C>pseudo</C> no hard factorisation of an integer is tried, and the answer is a multiple of the
#! order.
#! @BeginExampleSession
#! gap> OrderNP([[0, 1], [1, 1]] * Z(5)^0);
#! 20
#! @EndExampleSession
DeclareGlobalFunction("OrderNP");

#! @Arguments M
#! @Returns a list <C>[k, c]</C>
#! @Description
#! The least positive <C>k</C> for which <C><A>M</A>^k</C> is a scalar matrix, and that scalar
#! <C>c</C>, as <C>ProjectiveOrder</C>. With the option <C>pseudo</C>, <C>k</C> may be a multiple.
#! @BeginExampleSession
#! gap> ProjectiveOrderNP([[0, 1], [1, 1]] * Z(5)^0);
#! [ 5, Z(5)^3 ]
#! @EndExampleSession
DeclareGlobalFunction("ProjectiveOrderNP");

#! @Section The Frobenius form

#! @Arguments M[, ind]
#! @Returns a list of polynomials
#! @Description
#! The invariant factors of <A>M</A> other than 1. Each divides the next, and the last is the
#! minimal polynomial.
#! @BeginExampleSession
#! gap> InvariantFactorsNP(DiagonalMat([1, 1, -1] * Z(3)^0));
#! [ x_1-Z(3)^0, x_1^2-Z(3)^0 ]
#! @EndExampleSession
DeclareGlobalFunction("InvariantFactorsNP");

#! @Arguments M
#! @Returns a record
#! @Description
#! The component <C>form</C> is the block diagonal matrix of the <C>CompanionMat</C> of each
#! invariant factor, in the order of <Ref Func="InvariantFactorsNP"/>, and <C>transformation</C> is
#! an invertible matrix with <C><A>M</A>^transformation = form</C>. This is the form that
#! <C>RationalCanonicalFormTransform</C> leads to. If <A>M</A> is a matrix object, so are both.
#! @BeginExampleSession
#! gap> m := DiagonalMat([1, 1, -1] * Z(3)^0);;
#! gap> frobenius := FrobeniusFormNP(m);;
#! gap> Display(frobenius.form);
#!  1 . .
#!  . . 1
#!  . 1 .
#! gap> m^frobenius.transformation = frobenius.form;
#! true
#! @EndExampleSession
DeclareGlobalFunction("FrobeniusFormNP");

#! @Section The worker
#!
#! The first call starts one Python process, which then serves the whole session and ends with
#! it. A worker that has died, or whose call was interrupted, is replaced by the next call.
#! The Python is the one that ran <C>sage-minpoly gap</C> or <C>sage-minpoly gap-install</C>.
#! To choose another, call <C>SetUserPreference("MinPolyNP", "Python", path)</C> before first use.

#! @Description
#! Level 1, the default, reports a worker that died between calls. Level 2 reports each start.
DeclareInfoClass("InfoMinPolyNP");
SetInfoLevel(InfoMinPolyNP, 1);

DeclareUserPreference(rec(
    package := "MinPolyNP",
    name := "Python",
    description := ["The Python that runs the worker. If empty, the one that installed MinPolyNP."],
    default := "",
    check := IsString));
