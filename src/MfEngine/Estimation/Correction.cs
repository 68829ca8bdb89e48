namespace HrvStream.MfEngine;

/// <summary>The finite-resolution correction γ(j) = Σ 2^(−l η) over l from 0 to j − 1.</summary>
internal static class Correction
{
    /// <summary>
    /// ln γ(j) / p for each scale of a range, row after row, with one column for each η. The sum is finite, so it is smooth through
    /// η = 0. For a negative η its largest term is taken out, so it cannot overflow.
    /// </summary>
    public static Series Terms(Scratch scratch, ReadOnlySpan<double> etas, double p, ScaleRange scales, int stride)
    {
        var sums = scratch.Take(0, scales.Count * stride);
        var largest = scratch.Take(0, sums.Count);
        Span<double> gamma = sums.Span, logLargest = largest.Span;
        for (var column = 0; column < etas.Length; column++)
        {
            double decay = etas[column] * Regression.Ln2, ratio = Math.Exp(-Math.Abs(decay)), growth = decay < 0 ? -decay : 0, sum = 0;
            for (var j = 1; j <= scales.Last; j++)
            {
                sum = 1 + (ratio * sum);
                if (j >= scales.First)
                {
                    var at = ((j - scales.First) * stride) + column;
                    gamma[at] = sum;
                    logLargest[at] = (j - 1) * growth;
                }
            }
        }

        return scratch.Sum(scratch.Log(sums), largest, 1 / p);
    }
}
