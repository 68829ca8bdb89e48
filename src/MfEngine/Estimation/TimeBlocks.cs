using System.Runtime.InteropServices;

namespace HrvStream.MfEngine;

/// <summary>The jackknife's blocks: stretches of a signal, or bands of a field's rows. A cube belongs to the block that holds its centre.</summary>
internal readonly struct TimeBlocks
{
    // The sample at which each block starts, as a long.
    private readonly Series starts;

    private TimeBlocks(Series starts) => this.starts = starts;

    public int Count => starts.Count;

    private Span<long> Starts => MemoryMarshal.Cast<double, long>(starts.Span);

    public static TimeBlocks Even(Scratch scratch, int count, long start, long length)
    {
        var blocks = new TimeBlocks(scratch.Take(0, count));
        for (var b = 0; b < count; b++)
        {
            blocks.Starts[b] = start + (length * b / count);
        }

        return blocks;
    }

    /// <summary>Blocks with equal shares of the cells that are neither missing nor flat, so that a hole leaves no block empty.</summary>
    public static TimeBlocks Balanced(Scratch scratch, int count, in Series activity, int present, in Series flatCells)
    {
        if (present == activity.Count && flatCells.IsEmpty)
        {
            return Even(scratch, count, activity.First << FlatCells.Scale, (long)present << FlatCells.Scale);
        }

        ReadOnlySpan<double> cells = activity.Span, flat = flatCells.Span;
        long usable = present - FlatCells.Count(flatCells);
        var blocks = Even(scratch, count, 0, usable << FlatCells.Scale);
        var starts = blocks.Starts;
        long passed = 0;
        for (int i = 0, b = 0; i < cells.Length && b < count; i++)
        {
            if (double.IsNaN(cells[i]) || (!flat.IsEmpty && flat[i] != 0))
            {
                continue;
            }

            for (; b < count && starts[b] >> FlatCells.Scale == passed; b++)
            {
                starts[b] += (activity.First + i - passed) << FlatCells.Scale;
            }

            passed++;
        }

        return blocks;
    }

    /// <summary>Where each block ends in the values of scale j, of which each position in time has <paramref name="width"/>.</summary>
    public Span<long> Ends(Scratch scratch, int j, int width, in Series values)
    {
        Span<long> ends = new TimeBlocks(scratch.Take(0, Count)).Starts, next = Starts[1..];
        long toCentre = (1L << (j - 1)) - 1, first = values.First, count = values.Count;
        for (var b = 0; b < next.Length; b++)
        {
            ends[b] = Math.Min(Math.Max((((next[b] + toCentre) >> j) * width) - first, 0), count);
        }

        ends[^1] = count;
        return ends;
    }
}
