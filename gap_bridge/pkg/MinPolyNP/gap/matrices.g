# The matrices that GAP users hold, checked and brought to one form:
#
#   rec(rows, width, characteristic, degree)
#
# where rows is a list of lists of finite field elements, all in GF(characteristic^degree).
# Each function takes `name`, such as "OrderNP: <M>", to begin its error messages with.

local IsCompressed, IsWrapped, RowsOf, CheckEntries, SmallestDegree, WrittenDegree, Inspect,
      CheckField;

IsCompressed := row -> IsGF2VectorRep(row) or Is8BitVectorRep(row);

IsWrapped := M -> IsMatrixObj(M) and not IsGF2MatrixRep(M) and not Is8BitMatrixRep(M);

RowsOf := function(name, M)
    if IsObjWithMemory(M) then
        M := StripMemory(M);
    fi;
    if IsWrapped(M) then
        return Unpack(M);
    elif not IsDenseList(M) or not ForAll(M, row -> IsList(row) or IsVectorObj(row)) then
        ErrorNoReturn(name, " must be a matrix: a list of rows or a matrix object");
    fi;
    return List([1 .. Length(M)], function(i)
        if IsCompressed(M[i]) or IsPlistRep(M[i]) then
            return M[i];
        elif IsVectorObj(M[i]) then
            return Unpack(M[i]);
        fi;
        return PlainListCopy(M[i]);
    end);
end;

CheckEntries := function(name, rows)
    local i, j;
    for i in [1 .. Length(rows)] do
        if not IsFFECollection(rows[i]) or not IsDenseList(rows[i]) then
            j := First([1 .. Length(rows[i])],
                       j -> not IsBound(rows[i][j]) or not IsFFE(rows[i][j]));
            if j <> fail then
                ErrorNoReturn(name, "[", i, "][", j, "] is not a finite field element");
            fi;
        fi;
        if not IsIdenticalObj(FamilyObj(rows[i]), FamilyObj(rows[1]))
           or not IsFFECollection(rows[i]) then
            ErrorNoReturn(name, " has entries of different characteristics");
        fi;
    od;
end;

# The degree of the field that the entries of a row generate.
SmallestDegree := function(row)
    local size;
    if IsGF2VectorRep(row) then
        return 1;
    elif IsPlistRep(row) then
        size := SMALLEST_FIELD_VECFFE(row);    # DegreeFFE would take the entries one by one.
        if size <> fail then
            return LogInt(size, Characteristic(row[1]));
        fi;
    fi;
    if ForAll(row, IsModulusRep) then    # Residues of a large prime.
        return 1;
    fi;
    return Lcm(Set(row, DegreeFFE));
end;

# The degree of a field that holds a row; a compressed row names one itself.
WrittenDegree := function(row)
    if Is8BitVectorRep(row) then
        return LogInt(Q_VEC8BIT(row), Characteristic(row[1]));
    fi;
    return SmallestDegree(row);
end;

CheckField := function(name, F)
    if not (IsField(F) and IsFFECollection(F)) then
        ErrorNoReturn(name, " must be a finite field GF(q)");
    fi;
end;

# F, a field or fail, is needed only if M has no entries to tell its characteristic.
Inspect := function(name, M, F)
    local rows, width, i;
    rows := RowsOf(name, M);
    width := 0;
    if rows <> [] then
        width := Length(rows[1]);
    fi;
    i := PositionProperty(rows, row -> Length(row) <> width);
    if i <> fail then
        ErrorNoReturn(name, " has rows of different lengths: row 1 has ", width, ", row ", i,
                      " has ", Length(rows[i]));
    elif width > 0 then
        CheckEntries(name, rows);
        return rec(rows := rows, width := width, characteristic := Characteristic(rows[1][1]),
                   degree := Lcm(Set(rows, WrittenDegree)));
    elif F = fail and IsMatrixObj(M) then
        F := BaseDomain(M);
        CheckField(Concatenation(name, "'s base domain"), F);
    elif F = fail then
        ErrorNoReturn(name, " is empty, so its field is unknown");
    fi;
    return rec(rows := rows, width := 0, characteristic := Characteristic(F), degree := 1);
end;

return rec(
    Inspect := Inspect,
    CheckField := CheckField,

    # Square rows in a representation that can be multiplied with M.
    Like := function(M, rows)
        local result, i, j;
        if IsObjWithMemory(M) then
            M := StripMemory(M);
        fi;
        if not IsWrapped(M) then
            return rows;
        elif rows <> [] and Size(BaseDomain(M)) <= 65536 then
            return Matrix(List(rows, PlainListCopy), Length(rows), M);
        fi;
        # cvec takes elements of large fields only one at a time.
        result := ZeroMatrix(Length(rows), Length(rows), M);
        for i in [1 .. Length(rows)] do
            for j in [1 .. Length(rows)] do
                result[i, j] := rows[i][j];
            od;
        od;
        return result;
    end,

    # The degree of the field that F and the entries generate.
    DegreeWith := function(matrix, F)
        local degree;
        degree := DegreeOverPrimeField(F);
        if degree mod matrix.degree = 0 then
            return degree;
        fi;
        return LcmInt(degree, Lcm(Set(matrix.rows, SmallestDegree)));
    end);
