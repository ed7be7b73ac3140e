# Rows of field elements as text, and back. gap_bridge/transfer.py describes both formats.
#
# The element c0 + c1 Z(q) + c2 Z(q)^2 + ... of GF(q) has the code c0 + c1 p + c2 p^2 + ...

local codings, Hexadecimals, AddTables, AddDigits, Coding, CodesOf, ElementsOf, Compressed, Words,
      Encode, Decode;

codings := rec();

Hexadecimals := function(numbers)
    local text, number;
    text := "";
    for number in numbers do
        Append(text, HexStringInt(number));
        Add(text, ' ');
    od;
    return text;
end;

# The elements in the order of their codes, and the codes in the order of the logarithms.
AddTables := function(coding)
    local elements, power, code;
    elements := [0 * Z(coding.size)];
    for power in coding.powers do
        elements := Concatenation(List([0 .. coding.characteristic - 1] * power,
                                       multiple -> elements + multiple));
    od;
    coding.elements := elements;
    coding.codes := [];
    for code in [1 .. coding.size - 1] do
        coding.codes[LogFFE(elements[code + 1], Z(coding.size)) + 1] := code;
    od;
end;

# NumberFFVector reads a compressed row as a number in base q. It is quadratic once that number
# outgrows a small integer, so rows are cut into words; but over GF(2) it only copies bits.
AddDigits := function(coding)
    local q, digits;
    q := coding.size;
    digits := List(coding.elements, x -> NumberFFVector(CopyToVectorRep([x], q), q));
    coding.alphabet := List([0 .. q - 1], digit -> Position(digits, digit) - 1);
    coding.entriesPerWord := LogInt(2 ^ 60, q);
end;

Coding := function(p, degree)
    local key, coding;
    key := Concatenation(String(p), "^", String(degree));
    if IsBound(codings.(key)) then
        return codings.(key);
    elif p ^ degree > 65536 and degree > 1 and not IsCheapConwayPolynomial(p, degree) then
        ErrorNoReturn("GAP has no field GF(", key, "): its Conway polynomial is not known");
    fi;
    coding := rec(characteristic := p, degree := degree, size := p ^ degree, field := GF(p, degree),
                  modulus := [0, 1], alphabet := [], entriesPerWord := 1);
    coding.powers := [One(coding.field)];
    if degree > 1 then
        coding.powers := List([0 .. degree - 1], i -> Z(p, degree) ^ i);
        coding.places := List([0 .. degree - 1], i -> p ^ i);
        coding.modulus := List(CoefficientsOfUnivariatePolynomial(ConwayPolynomial(p, degree)),
                               IntFFE);
    fi;
    if coding.size <= 65536 then
        AddTables(coding);
    fi;
    if coding.size <= 256 then
        AddDigits(coding);
    fi;
    codings.(key) := coding;
    return coding;
end;

CodesOf := function(coding, row)
    local root, basis;
    if coding.degree = 1 then
        return List(row, IntFFE);
    elif IsBound(coding.codes) then
        root := Z(coding.size);
        return List(row, function(x)
            if IsZero(x) then
                return 0;
            fi;
            return coding.codes[LogFFE(AsInternalFFE(x), root) + 1];
        end);
    fi;
    basis := CanonicalBasis(coding.field);
    return List(row, x -> List(Coefficients(basis, x), IntFFE) * coding.places);
end;

ElementsOf := function(coding, codes)
    local family;
    if IsBound(coding.elements) then
        return coding.elements{codes + 1};
    elif coding.degree = 1 then
        family := FamilyObj(coding.powers[1]);
        return List(codes, code -> ZmodnZObj(family, code));
    fi;
    return List(codes, code -> List(coding.places, place -> QuoInt(code, place)
                                                            mod coding.characteristic)
                               * coding.powers);
end;

Compressed := function(coding, row)
    local q;
    q := coding.size;
    if q > 256 then
        return row;
    elif (q = 2 and IsGF2VectorRep(row)) or (Is8BitVectorRep(row) and Q_VEC8BIT(row) = q) then
        return row;
    elif not IsPlistRep(row) or SMALLEST_FIELD_VECFFE(row) = fail then
        # An element of a small field may be stored as one of a large field, or as a residue.
        row := List([1 .. Length(row)], function(j)
            if IsZmodpZObj(row[j]) then
                return Int(row[j]) * Z(q) ^ 0;
            fi;
            return AsInternalFFE(row[j]);
        end);
    fi;
    return CopyToVectorRep(row, q);
end;

Words := function(coding, rows, width, perWord)
    local q, ranges;
    q := coding.size;
    ranges := List([0 .. QuoInt(width - 1, perWord)],
                   i -> [i * perWord + 1 .. Minimum(width, (i + 1) * perWord)]);
    return Concatenation(List(rows, function(row)
        if q > 256 then
            return Hexadecimals(CodesOf(coding, row));
        fi;
        row := Compressed(coding, row);
        if q = 2 then
            return Hexadecimals([NumberFFVector(row, 2)]);
        fi;
        return Hexadecimals(List(ranges, range -> NUMBER_VEC8BIT(row{range})));
    end));
end;

# The fields of a message that describe a matrix, as matrices.g gives it, over the coding's field.
Encode := function(coding, matrix)
    local perWord, words;
    perWord := coding.entriesPerWord;
    if coding.size = 2 then
        perWord := Maximum(1, matrix.width);
    fi;
    words := "";
    if matrix.width > 0 then
        words := Words(coding, matrix.rows, matrix.width, perWord);
    fi;
    return rec(characteristic := Hexadecimals([coding.characteristic]),
               modulus := Hexadecimals(coding.modulus),
               alphabet := Hexadecimals(coding.alphabet),
               shape := Hexadecimals([Length(matrix.rows), matrix.width, perWord]),
               words := words);
end;

# The rows that a text holds, compressed where the field allows it.
Decode := function(coding, text)
    return List(SplitString(text, ";"), function(line)
        local codes, plane;
        if line = "" then
            return [];
        fi;
        codes := 0;
        for plane in SplitString(line, ",") do
            codes := 64 * codes + (INTLIST_STRING(plane, 1) - IntChar('?'));
        od;
        return Compressed(coding, ElementsOf(coding, codes));
    end);
end;

return rec(
    Coding := Coding,
    Encode := Encode,
    Decode := Decode,
    Compressed := Compressed,
    Hexadecimals := Hexadecimals,

    DecodeMatrix := function(coding, text)
        local rows;
        rows := Decode(coding, text);
        if coding.size <= 256 and rows <> [] and rows[1] <> [] then
            ConvertToMatrixRep(rows, coding.size);
        fi;
        return rows;
    end,

    DecodePolynomials := {coding, text, indeterminate} -> List(Decode(coding, text),
        row -> UnivariatePolynomialByCoefficients(FamilyObj(One(coding.field)), row,
                                                  indeterminate)));
