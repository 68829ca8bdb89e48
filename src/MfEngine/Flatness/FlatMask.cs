namespace HrvStream.MfEngine;

/// <summary>
/// Which cubes of a scale are left out as flat: those with half or more of their cells flat. A short flat run thus costs the coarse
/// scales nothing. Cubes finer than a cell go if they lie in a flat cell or next to one, where the run may reach.
/// A mask is NaN at those cubes and 0 elsewhere; an empty mask leaves nothing out.
/// </summary>
internal static class FlatMask
{
    /// <summary>The mask for the coefficients of a signal at scale j.</summary>
    public static Series OfSignal(Scratch scratch, in Series flatCells, int j, in Series coefficients)
    {
        if (flatCells.IsEmpty)
        {
            return default;
        }

        var mask = scratch.Take(coefficients.First, coefficients.Count);
        var values = mask.Span;
        values.Clear();
        var flat = flatCells.Span;
        for (var from = flat.IndexOf(1); from >= 0;)
        {
            // Only the cubes that a flat run touches are looked at.
            var length = flat[from..].IndexOf(0);
            var to = length < 0 ? flat.Length : from + length;
            var touched = mask.Slice((flatCells.First + from - 1) << FlatCells.Scale >> j, ((flatCells.First + to + 1) << FlatCells.Scale >> j) + 1);
            for (var k = touched.First; k < touched.End; k++)
            {
                var (first, end) = CellsOf(j, k);
                values[(int)(k - mask.First)] = Verdict(j, FlatCells.Count(flatCells.Slice(first, end)), end - first);
            }

            var next = flat[to..].IndexOf(1);
            from = next < 0 ? -1 : to + next;
        }

        return mask;
    }

    /// <summary>The mask for the coefficients of a field at scale j, row after row.</summary>
    public static Series OfField(Scratch scratch, in Series flatCells, int j, int rows, int columns)
    {
        if (flatCells.IsEmpty)
        {
            return default;
        }

        int width = columns >> j, cellsInRow = columns >> FlatCells.Scale;
        var mask = scratch.Take(0, (rows >> j) * width);
        for (var i = 0; i < mask.Count; i++)
        {
            var (top, bottom) = CellsOf(j, i / width);
            var (left, right) = CellsOf(j, i % width);
            var flat = 0.0;
            for (var row = (int)top; row < bottom; row++)
            {
                flat += FlatCells.Count(flatCells.Row(row, cellsInRow).Slice(left, right));
            }

            mask.Span[i] = Verdict(j, flat, (bottom - top) * (right - left));
        }

        return mask;
    }

    /// <summary>The values, with those of flat cubes missing.</summary>
    public static Series Without(this Scratch scratch, in Series values, in Series mask) => mask.IsEmpty ? values : scratch.Sum(values, mask);

    /// <summary>The same for a signal's values at scale j, in the memory of the mask alone.</summary>
    public static Series WithoutFlat(this Scratch scratch, in Series values, in Series flatCells, int j)
    {
        if (flatCells.IsEmpty)
        {
            return values;
        }

        var mask = OfSignal(scratch, flatCells, j, values);
        Elementwise.AddTo(mask, values);
        return mask;
    }

    private static (long First, long End) CellsOf(int j, long k) => j < FlatCells.Scale
        ? ((k >> (FlatCells.Scale - j)) - 1, (k >> (FlatCells.Scale - j)) + 2)
        : (k << (j - FlatCells.Scale), (k + 1) << (j - FlatCells.Scale));

    private static double Verdict(int j, double flat, long cells) => (j < FlatCells.Scale ? flat > 0 : 2 * flat >= cells) ? double.NaN : 0;
}
