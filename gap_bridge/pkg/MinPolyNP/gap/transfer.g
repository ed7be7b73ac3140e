# Rows of field elements as text, and back. gap_bridge/transfer.py describes both formats.
#
# The element c0 + c1 Z(q) + c2 Z(q)^2 + ... of GF(q) has the code c0 + c1 p + c2 p^2 + ...

local codings, Hexadecimals, AddTables, Alphabet, Coding, Internal, CodesOf, ElementsOf, Compressed,
      CompressedWords, PlainWords, Encode, Decode;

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
    local elements, power, count, code;
    elements := [Zero(coding.field)];
    for power in coding.powers do
        # Sums, as GAP 4.12 multiplies by an integer in time proportional to that integer.
        count := Length(elements);
        for code in [count .. count * coding.characteristic - 1] do
            elements[code + 1] := elements[code + 1 - count] + power;
        od;
    od;
    coding.elements := elements;
    coding.codes := [];
    for code in [1 .. coding.size - 1] do
        coding.codes[LogFFE(elements[code + 1], Z(coding.size)) + 1] := code;
    od;
end;

# The code of each digit that NumberFFVector uses.
Alphabet := function(elements, q)
    local digits;
    digits := List(elements, x -> NumberFFVector(CopyToVectorRep([x], q), q));
    return List([0 .. q - 1], digit -> Position(digits, digit) - 1);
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
                  modulus := [0, 1], alphabet := "");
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
        coding.alphabet := Hexadecimals(Alphabet(coding.elements, coding.size));
    fi;
    codings.(key) := coding;
    return coding;
end;

# A row over a small field as a plain list of GAP's immediate elements. Such an element can also be
# stored as one of a large field, or as a residue.
Internal := function(row)
    if IsPlistRep(row) and SMALLEST_FIELD_VECFFE(row) <> fail then
        return row;
    fi;
    return List(PlainListCopy(row), function(x)
        if IsZmodpZObj(x) then
            return Int(x) * Z(Characteristic(x)) ^ 0;
        fi;
        return AsInternalFFE(x);
    end);
end;

# Over small fields the kernel's own functions save a method selection for each entry.
CodesOf := function(coding, row)
    local root, zero, codes, basis;
    if coding.size > 65536 and coding.degree = 1 then
        return List(row, function(x)
            if IsModulusRep(x) then
                return x![1];
            fi;
            return Int(x);
        end);
    elif coding.size > 65536 then
        basis := CanonicalBasis(coding.field);
        return List(PlainListCopy(row),
                    x -> List(PlainListCopy(Coefficients(basis, x)), IntFFE) * coding.places);
    elif coding.degree = 1 then
        return List(Internal(row), INT_FFE_DEFAULT);
    fi;
    root := Z(coding.size);
    zero := 0 * root;
    codes := coding.codes;
    return List(Internal(row), function(x)
        if x = zero then
            return 0;
        fi;
        return codes[LOG_FFE_DEFAULT(x, root) + 1];
    end);
end;

# The elements whose codes are these numbers less the offset.
ElementsOf := function(coding, numbers, offset)
    local codes, type;
    if IsBound(coding.elements) then
        return coding.elements{numbers + (1 - offset)};
    fi;
    codes := numbers - offset;
    if coding.degree = 1 then
        type := TypeObj(ZmodnZObj(1, coding.characteristic));
        return List(codes, code -> Objectify(type, [code]));    # as ZmodnZObj, less its dispatch
    fi;
    return List(codes, code -> List(coding.places, place -> QuoInt(code, place)
                                                            mod coding.characteristic)
                               * coding.powers);
end;

Compressed := function(coding, row)
    local q;
    q := coding.size;
    if q > 256 or (q = 2 and IsGF2VectorRep(row))
       or (Is8BitVectorRep(row) and Q_VEC8BIT(row) = q) then
        return row;
    fi;
    return CopyToVectorRep(Internal(row), q);
end;

# NumberFFVector reads a compressed row as a number in base q. It is quadratic once that number
# outgrows a small integer, hence the words; but over GF(2) it only copies bits.
CompressedWords := function(row, ranges)
    if IsGF2VectorRep(row) then
        return [NumberFFVector(row, 2)];
    fi;
    return List(ranges, range -> NUMBER_VEC8BIT(row{range}));
end;

# Horner's rule, on all the words of a row at once.
PlainWords := function(codes, q, perWord)
    local Digits, words, place;
    if Length(codes) mod perWord <> 0 then
        codes := Concatenation(ListWithIdenticalEntries(-Length(codes) mod perWord, 0), codes);
    fi;
    Digits := place -> codes{[place, place + perWord .. Length(codes) - perWord + place]};
    words := Digits(1);
    for place in [2 .. perWord] do
        words := q * words + Digits(place);
    od;
    return words;
end;

# The fields of a message that describe a matrix, as matrices.g gives it, over the coding's field.
Encode := function(coding, matrix)
    local q, perWord, ranges, words, row;
    q := coding.size;
    perWord := Maximum(1, LogInt(2 ^ 60, q));
    if q = 2 then
        perWord := Maximum(1, matrix.width);
    elif perWord = 1 and q <= 2 ^ 31 then    # No small integer, but it still fits in 63 bits.
        perWord := 2;
    fi;
    ranges := List([1 .. QuoInt(matrix.width + perWord - 1, perWord)],
                   i -> matrix.width - (i - 1) * perWord);
    ranges := List(Reversed(ranges), stop -> [Maximum(1, stop - perWord + 1) .. stop]);
    words := "";
    for row in Filtered(matrix.rows, row -> Length(row) > 0) do
        if q <= 256 then
            Append(words, Hexadecimals(CompressedWords(Compressed(coding, row), ranges)));
        else
            Append(words, Hexadecimals(PlainWords(CodesOf(coding, row), q, perWord)));
        fi;
    od;
    return rec(characteristic := Hexadecimals([coding.characteristic]),
               modulus := Hexadecimals(coding.modulus),
               alphabet := coding.alphabet,
               shape := Hexadecimals([Length(matrix.rows), matrix.width, perWord]),
               words := words);
end;

# The rows that a text holds, compressed where the field allows it.
Decode := function(coding, text)
    return List(SplitString(text, ";"), function(line)
        local planes, numbers, offset, plane;
        if line = "" then
            return [];
        fi;
        planes := List(SplitString(line, ","), plane -> INTLIST_STRING(plane, 1));
        numbers := Remove(planes, 1);
        offset := IntChar('?');
        for plane in planes do    # In place, as collecting garbage costs more than the sums.
            MultVector(numbers, 64);
            AddRowVector(numbers, plane);
            offset := 64 * offset + IntChar('?');
        od;
        return Compressed(coding, ElementsOf(coding, numbers, offset));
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
