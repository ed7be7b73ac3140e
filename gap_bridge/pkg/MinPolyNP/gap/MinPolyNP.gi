# The public functions. Their helpers live in files that are read as functions and return what
# they define, so that no helper has a global name.

CallFuncList(function()
    local Load, matrices, transfer, arguments, Ask, Answer, Polynomials, Minimal, Numbers, Timed;

    Load := name -> ReadAsFunction(Filename(DirectoriesPackageLibrary("MinPolyNP", "gap"), name))();
    matrices := Load("matrices.g");
    transfer := Load("transfer.g");
    arguments := Load("arguments.g")(matrices, transfer);
    Ask := Load("worker.g");

    Answer := function(caller, given, operation)
        given.request.operation := operation;
        return Ask(caller, given.request);
    end;

    Polynomials := {given, text} -> transfer.DecodePolynomials(given.coding, text, given.ind);

    Numbers := text -> List(SplitString(text, "", " "), IntHexString);

    Minimal := function(caller, list)
        local given;
        given := arguments.Read(caller, list, 1);
        arguments.AddOptions(caller, given.request);
        return Polynomials(given, Answer(caller, given, "minimal_polynomial").polynomial)[1];
    end;

    # The value of a function, and the seconds by the clock: Runtime does not see the worker.
    Timed := function(f)
        local start, value;
        start := NanosecondsSinceEpoch();
        value := f();
        return rec(value := value, seconds := Float((NanosecondsSinceEpoch() - start) / 10 ^ 9));
    end;

    InstallGlobalFunction(MinimalPolynomialNP, {list...} -> Minimal("MinimalPolynomialNP", list));

    InstallGlobalFunction(CharacteristicPolynomialNP, function(list...)
        local given, reply;
        given := arguments.Read("CharacteristicPolynomialNP", list, 2);
        reply := Answer("CharacteristicPolynomialNP", given, "characteristic_polynomial");
        return Polynomials(given, reply.polynomial)[1];
    end);

    InstallGlobalFunction(MinimalPolynomialInfoNP, function(list...)
        local given, reply, info, bound, phase;
        given := arguments.Read("MinimalPolynomialInfoNP", list, 1);
        arguments.AddOptions("MinimalPolynomialInfoNP", given.request);
        reply := Answer("MinimalPolynomialInfoNP", given, "analyze");
        bound := Numbers(reply.error_bound);
        info := rec(minimalPolynomial := Polynomials(given, reply.minimal)[1],
                    characteristicPolynomial := Polynomials(given, reply.characteristic)[1],
                    isProven := reply.is_proven = "true",
                    errorBound := bound[1] / bound[2],
                    isCyclic := reply.is_cyclic = "true",
                    algorithm := reply.algorithm,
                    backend := reply.backend,
                    blocks := fail,
                    timings := rec());
        if IsBound(reply.blocks) then
            info.blocks := IntHexString(reply.blocks);
        fi;
        for phase in List(SplitString(reply.nanoseconds, "", " "), x -> SplitString(x, ":")) do
            info.timings.(phase[1]) := Float(IntHexString(phase[2]) / 10 ^ 9);
        od;
        return info;
    end);

    InstallGlobalFunction(CompareMinimalPolynomial, function(list...)
        local caller, given, F, rows, library, ours;
        caller := "CompareMinimalPolynomial";
        given := arguments.Read(caller, list, 1);
        if given.rows = [] then
            ErrorNoReturn(caller, ": <M> is empty, and the library takes no empty matrix");
        fi;
        # Starting the worker and making the field there are no part of the computation.
        F := given.coding.field;
        Minimal(caller, [[[PrimitiveElement(F)]]]);
        ours := Timed({} -> Minimal(caller, list));

        # The library gets its fastest representation. Its routine is called by name, because
        # the operation MinimalPolynomial may have methods from other packages.
        rows := ImmutableMatrix(F, List(given.rows, row -> transfer.Compressed(given.coding, row)));
        if given.F = fail or IsSubset(given.F, F) then
            library := Timed({} -> Matrix_MinimalPolynomialSameField(F, rows, given.ind));
        else
            library := Timed({} -> MinimalPolynomial(given.F, rows, given.ind));
        fi;
        return rec(agree := ours.value = library.value,
                   minimalPolynomial := ours.value, libraryPolynomial := library.value,
                   time := ours.seconds, libraryTime := library.seconds);
    end);

    InstallGlobalFunction(OrderNP, function(M)
        local given;
        given := arguments.Read("OrderNP", [M], 0);
        arguments.AddFlag("OrderNP", given.request, "pseudo");
        return IntHexString(Answer("OrderNP", given, "order").order);
    end);

    InstallGlobalFunction(ProjectiveOrderNP, function(M)
        local given, reply;
        given := arguments.Read("ProjectiveOrderNP", [M], 0);
        arguments.AddFlag("ProjectiveOrderNP", given.request, "pseudo");
        reply := Answer("ProjectiveOrderNP", given, "projective_order");
        return [IntHexString(reply.order), transfer.Decode(given.coding, reply.scalar)[1][1]];
    end);

    InstallGlobalFunction(InvariantFactorsNP, function(list...)
        local given;
        given := arguments.Read("InvariantFactorsNP", list, 0);
        return Polynomials(given, Answer("InvariantFactorsNP", given, "invariant_factors").factors);
    end);

    InstallGlobalFunction(FrobeniusFormNP, function(M)
        local given, reply, Build;
        given := arguments.Read("FrobeniusFormNP", [M], 0);
        reply := Answer("FrobeniusFormNP", given, "frobenius_form");
        Build := text -> matrices.Like(M, transfer.DecodeMatrix(given.coding, text));
        return rec(form := Build(reply.form), transformation := Build(reply.transformation));
    end);
end, []);
