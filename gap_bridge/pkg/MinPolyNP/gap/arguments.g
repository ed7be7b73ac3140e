# Arguments and options, checked and turned into the fields of a request.

return function(matrices, transfer)
    local Square, Split, AddFlag, AddOptions;

    Square := function(caller, M, F)
        local matrix;
        matrix := matrices.Inspect(Concatenation(caller, ": <M>"), M, F);
        if Length(matrix.rows) <> matrix.width then
            ErrorNoReturn(caller, ": <M> must be square, not ", Length(matrix.rows), " x ",
                          matrix.width);
        fi;
        return matrix;
    end;

    # [F, [E, ]]M[, ind] by name, for a function that takes up to this many fields.
    Split := function(caller, arguments, mostFields)
        local count, usage, given, i;
        count := Length(arguments);
        given := rec(ind := 1, F := fail, E := fail);
        if count > 1 and (IsList(arguments[count - 1]) or IsMatrixObj(arguments[count - 1])) then
            given.ind := arguments[count];
            count := count - 1;
        fi;
        if count = 0 or count > mostFields + 1 then
            usage := ["", "[<F>, ]", "[<F>, [<E>, ]]"][mostFields + 1];
            ErrorNoReturn("usage: ", caller, "(", usage, "<M>[, <ind>])");
        elif not (IsSmallIntRep(given.ind) and given.ind > 0) then
            ErrorNoReturn(caller, ": <ind> must be a positive integer");
        fi;
        for i in [1 .. count - 1] do
            matrices.CheckField(Concatenation(caller, ": <", ["F", "E"][i], ">"), arguments[i]);
            given.(["F", "E"][i]) := arguments[i];
        od;
        given.M := arguments[count];
        return given;
    end;

    AddFlag := function(caller, request, name)
        if ValueOption(name) = true or ValueOption(name) = false then
            request.(name) := String(ValueOption(name));
        elif ValueOption(name) <> fail then
            ErrorNoReturn(caller, ": the option ", name, " must be true or false");
        fi;
    end;

    AddOptions := function(caller, request)
        local epsilon, seed, algorithm;
        epsilon := ValueOption("epsilon");
        if epsilon <> fail then
            if IsFloat(epsilon) and not IsNaN(epsilon) and epsilon > 0. and epsilon < 0.5 then
                epsilon := ExtRepOfObj(epsilon);    # Exactly; Rat would round small ones to 0.
                epsilon := epsilon[1] * 2 ^ (epsilon[2] - Log2Int(epsilon[1]) - 1);
            fi;
            if not (IsRat(epsilon) and 0 < epsilon and epsilon < 1 / 2) then
                ErrorNoReturn(caller, ": the option epsilon must be a number with ",
                              "0 < epsilon < 1/2");
            fi;
            request.epsilon := transfer.Hexadecimals([NumeratorRat(epsilon),
                                                      DenominatorRat(epsilon)]);
        fi;
        seed := ValueOption("seed");
        if IsInt(seed) then
            request.seed := HexStringInt(seed);
        elif seed <> fail then
            ErrorNoReturn(caller, ": the option seed must be an integer");
        fi;
        algorithm := ValueOption("algorithm");
        if IsString(algorithm) and ForAll(algorithm, c -> c >= ' ' and c <= '~') then
            request.algorithm := algorithm;
        elif algorithm <> fail then
            ErrorNoReturn(caller, ": the option algorithm must be a name, such as \"steel\"");
        fi;
        AddFlag(caller, request, "proof");
    end;

    return rec(
        AddFlag := AddFlag,
        AddOptions := AddOptions,

        # Returns the arguments by name, with the coding of the matrix and the request so far.
        Read := function(caller, arguments, mostFields)
            local given, matrix, name, degree;
            given := Split(caller, arguments, mostFields);
            matrix := Square(caller, given.M, given.F);
            for name in ["F", "E"] do
                if given.(name) <> fail
                   and Characteristic(given.(name)) <> matrix.characteristic then
                    ErrorNoReturn(caller, ": <", name, "> has characteristic ",
                                  Characteristic(given.(name)), ", but <M> has characteristic ",
                                  matrix.characteristic);
                fi;
            od;
            given.rows := matrix.rows;
            given.coding := transfer.Coding(matrix.characteristic, matrix.degree);
            given.request := transfer.Encode(given.coding, matrix);
            if given.F = fail then
                return given;
            elif given.E = fail then
                degree := matrices.DegreeWith(matrix, given.F);
            else
                degree := DegreeOverPrimeField(given.E);
                if degree mod DegreeOverPrimeField(given.F) <> 0 then
                    ErrorNoReturn(caller, ": <F> must be a subfield of <E>");
                elif matrices.DegreeWith(matrix, given.E) <> degree then
                    ErrorNoReturn(caller, ": <M> has entries outside <E>");
                fi;
            fi;
            given.request.degrees := transfer.Hexadecimals([DegreeOverPrimeField(given.F), degree]);
            return given;
        end);
end;
