# The GAP half of gap_bridge.to_gap and gap_bridge.to_sage. It needs neither IO nor a worker.

return function(matrices, transfer)
    return rec(
        Describe := {p, degree} -> transfer.Encode(transfer.Coding(p, degree),
                                                   rec(rows := [], width := 0)),

        Matrix := {p, degree, text} -> transfer.DecodeMatrix(transfer.Coding(p, degree), text),

        Polynomial := {p, degree, text} ->
            transfer.DecodePolynomials(transfer.Coding(p, degree), text, 1)[1],

        # A matrix or a polynomial, over GF(p^degree) or, if p is 0, over its own field.
        Encode := function(object, p, degree)
            local F, kind, matrix, message;
            F := fail;
            if p > 0 then
                F := transfer.Coding(p, degree).field;
            fi;
            kind := "matrix";
            if IsRationalFunction(object) then
                if not (IsUnivariatePolynomial(object)
                        and IsFFEFamily(CoefficientsFamily(FamilyObj(object)))) then
                    ErrorNoReturn("to_sage: <m> must be a polynomial in one indeterminate ",
                                  "over a finite field");
                fi;
                kind := "polynomial";
                # The leading zero gives even the zero polynomial a characteristic.
                object := [Concatenation(CoefficientsOfUnivariatePolynomial(object),
                                         [ZeroCoefficientRatFun(object)])];
            fi;
            matrix := matrices.Inspect("to_sage: <m>", object, F);
            if F = fail then
                p := matrix.characteristic;
                degree := matrix.degree;
            elif p <> matrix.characteristic or matrices.DegreeWith(matrix, F) <> degree then
                ErrorNoReturn("to_sage: <m> has entries outside ", F);
            fi;
            message := transfer.Encode(transfer.Coding(p, degree), matrix);
            message.kind := kind;
            return message;
        end);
end;
