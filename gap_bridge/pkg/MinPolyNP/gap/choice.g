# Whether the switch asks the worker, by the thresholds of tuning.g. A wrong guess costs only time.
# A `task` is the name of a threshold.

return function(Load)
    local tuning, matrices, worker, scale, smallest, hasWarned, task, Kind, IsLarge, IsWorkerFast,
          IsWanted, Weight, SamplePlaces, SeemsToStaySparse, SeemsNearlyScalar, IsDiagonalRow,
          SeemsDiagonal, SeemsTriangularWithOneValue, PeriodOfARow, IsEasy, IsMostlyRepeated;

    tuning := Load("tuning");
    matrices := Load("matrices");
    worker := Load("worker");
    # By task, the least size that is wanted over any field, and over any of up to 65536 elements.
    smallest := rec();
    for task in RecNames(tuning.least) do
        smallest.(task) := [];
    od;

    # The place of a field in the lists of thresholds.
    Kind := function(F)
        if not IsFFECollection(F) then
            return 4;
        fi;
        return PositionSorted([2, 256, 65536], Size(F));
    end;

    IsLarge := function(task, F, size)
        local least;
        least := scale * tuning.least.(task)[Kind(F)];
        if Kind(F) < 4 then
            least := least * (1 + QuoInt(DegreeOverPrimeField(F), tuning.degreeStep) / 4);
        fi;
        return size >= least;
    end;

    # Without the compiled kernel, the library is faster.
    IsWorkerFast := function(retry, waits)
        local state;
        state := worker.State(retry);
        if state = "starting" and waits then
            worker.Reply(rec(operation := "nothing"));
            state := worker.State(false);
        fi;
        if state = "failed" and not hasWarned then
            hasWarned := true;
            Info(InfoMinPolyNP, 1, "UseMinPolyNP: the Python worker cannot start, so the library ",
                 "computes; MinimalPolynomialNP says why");
        fi;
        return state = "packed";
    end;

    IsWanted := {task, F, size} -> IsLarge(task, F, size)
        and IsWorkerFast(false, size >= scale * tuning.waiting.(task)[Kind(F)]);

    Weight := v -> DistanceVecFFE(v, ZeroOp(v));

    SamplePlaces := n -> List([0 .. tuning.sampleRows - 1],
                              i -> QuoInt(i * n, tuning.sampleRows) + 1);

    SeemsToStaySparse := function(M)
        local n, v, step;
        n := Length(M);
        v := M[QuoInt(n + 1, 2)];
        for step in [1 .. Log2Int(n)] do
            if Weight(v) > tuning.fewEntries + tuning.sparseShare * n then
                return false;
            fi;
            v := v * M;
        od;
        return true;
    end;

    SeemsNearlyScalar := function(M)
        local count, places, sample;
        count := tuning.sampleRows;
        if Length(M) < 3 * count then
            return false;
        fi;
        places := SamplePlaces(Length(M));
        sample := List(places, i -> M[i]{places + 2});    # Off the diagonal.
        return Sum(sample, Weight) > 3 / 2 * count and RankMat(sample) < tuning.smallRank;
    end;

    IsDiagonalRow := {M, i} -> Weight(M[i]) = Weight([M[i][i]]);

    SeemsDiagonal := M -> ForAll(SamplePlaces(Length(M)), i -> IsDiagonalRow(M, i));

    SeemsTriangularWithOneValue := M -> (IsDiagonalRow(M, 1) or IsDiagonalRow(M, Length(M)))
        and ForAll(SamplePlaces(Length(M)), i -> M[i][i] = M[1][1]);

    # The steps after which one row returns under M; or fail, beyond the limit.
    PeriodOfARow := function(M, limit)
        local first, v, step;
        first := M[QuoInt(Length(M) + 1, 2)];
        v := first;
        for step in [1 .. limit] do
            v := v * M;
            if v = first then
                return step;
            fi;
        od;
        return fail;
    end;

    # Whether the library seems to have a short way for this matrix.
    IsEasy := function(task, F, M)
        local k, products;
        if scale = 0 or Kind(F) = 4 then
            return task in ["order", "brauer"] and IsOne(M);
        elif task = "characteristic_polynomial" then
            return SeemsToStaySparse(M) or SeemsNearlyScalar(M);
        elif task = "jordan_decomposition" then
            # In a large characteristic it may need no more than the characteristic polynomial.
            return SeemsDiagonal(M) or SeemsTriangularWithOneValue(M) or SeemsNearlyScalar(M)
                or Characteristic(F) > Length(M) and SeemsToStaySparse(M);
        elif task = "brauer" then
            if SeemsTriangularWithOneValue(M) then
                return true;
            fi;
            k := PeriodOfARow(M, tuning.brauerOrder);
            return k <> fail and not IsLarge(task, F, Length(M) * (k - 1) / tuning.brauerOrder);
        elif task = "order" then
            if SeemsToStaySparse(M) then
                return true;
            fi;
            k := PeriodOfARow(M, tuning.smallOrder);
            if k <> fail then
                products := Log2Int(k) + Sum(CoefficientsQadic(k, 2)) - 1;    # To find M^k.
            fi;
            return k <> fail and products * Length(M) < tuning.fewProducts[Kind(F)];
        fi;
        return false;
    end;

    # The library's time goes with the degree of f without its repeated factors. For a long f the
    # worker is no slower, and the gcd would be dear.
    IsMostlyRepeated := function(F, f)
        local degree, derivative;
        degree := DegreeOfLaurentPolynomial(f);
        derivative := Derivative(f);
        if IsZero(derivative) then    # The library takes a root, and then asks again.
            return scale > 0;
        fi;
        return degree < scale * tuning.waiting.factors[Kind(F)] and
            not IsLarge("factors", F, degree - DegreeOfLaurentPolynomial(GcdOp(f, derivative)));
    end;

    return rec(
        smallest := smallest,

        Begin := function()
            local task, sizes;
            scale := UserPreference("MinPolyNP", "Thresholds");
            for task in RecNames(tuning.least) do
                sizes := List(scale * tuning.least.(task), size -> Maximum(1, Int(size)));
                smallest.(task){[1, 2]} := [Minimum(sizes), Minimum(sizes{[1 .. 3]})];
            od;
            hasWarned := false;
            IsWorkerFast(true, false);
        end,

        # M as matrices.g gives it; or fail, to leave the call to the library, with any error that
        # is due. F is to contain the entries, and may be fail.
        Matrix := function(task, F, M)
            local n, K, matrix;
            # The library unwraps these, and then comes here again.
            if IsObjWithMemory(M) or matrices.IsWrapped(M) then
                return fail;
            fi;
            n := Length(M);
            if IsInternalRep(M[1][1]) and n < smallest.(task)[2] or not matrices.IsElement(M[1][1])
               or F <> fail and not matrices.IsFiniteField(F) then
                return fail;
            fi;
            K := F;
            if F = fail then    # The field of one row may be too small, which does no harm.
                K := matrices.Inspect("UseMinPolyNP: <M>", [M[1]], fail).coding.field;
            fi;
            if not IsLarge(task, K, n) or not IsRectangularTable(M) or Length(M[1]) <> n
               or IsEasy(task, K, M) or not IsWanted(task, K, n) then
                return fail;
            fi;
            # The entries may lie in a smaller field than F, where the library is quicker.
            matrix := matrices.Inspect("UseMinPolyNP: <M>", M, F);
            if F <> fail and not (matrices.Contains(F, matrix)
                                  and IsLarge(task, matrix.coding.field, n)) then
                return fail;
            fi;
            return matrix;
        end,

        # Over an algebraic extension the library has another method, with another order of factors.
        WantsPolynomial := {F, f} -> IsFFECollection(F)
            and IsWanted("factors", F, DegreeOfLaurentPolynomial(f))
            and not ForAny(IrrFacsPol(f), known -> known[1] = F)
            and not IsMostlyRepeated(F, f),

        # The library takes all copies of a small factor at once, and is quick on diagonal matrices.
        WantsModule := module -> IsBound(module.IsOverFiniteField) and module.IsOverFiniteField
            and matrices.IsFiniteField(module.field)
            and not (SMTX.HasIsIrreducible(module) and module.IsIrreducible)
            and not ForAny(module.generators, g -> IsObjWithMemory(g) or matrices.IsWrapped(g))
            and (Size(module.field) > 4 or module.dimension >= scale * tuning.leastModuleUpToGF4)
            and IsWanted("meataxe", module.field, module.dimension)
            and (scale = 0 or not ForAll(module.generators, SeemsDiagonal)));
end;
