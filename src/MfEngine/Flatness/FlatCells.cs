using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>
/// Finds where a signal does not vary. It is judged in cells of 8 samples by their activity, the sum of their finest coefficients.
/// Only ratios of activities within the analysed stretch count, so units, offsets and what lies outside change nothing.
/// </summary>
internal static class FlatCells
{
    /// <summary>The scale whose cubes are the cells.</summary>
    public const int Scale = 3;

    // A spline rings on into a constant rhythm, 0.27 times as strong each beat. That takes 25 beats to reach rounding level,
    // and its logarithm does harm long before, so a cell need not be exactly still to be flat.
    private const double Depth = 1000;
    private const double Steep = 2;
    private const int RingingCells = 3;

    // In a strongly multifractal signal calm cells are part of the process: the floor stays this many deviations of ln(activity) down.
    private const double Deviations = 6;
    private const int Probes = 101;

    /// <summary>The activity of each whole cell, from the magnitudes of scale 1.</summary>
    public static Series Activity(Scratch scratch, in Series finest)
    {
        var whole = finest.Slice((finest.First + 3) & ~3L, finest.End);
        var result = scratch.Take(whole.First >> 2, whole.Count / 4);
        AddFours(ref whole.Start, ref result.Start, result.Length);
        return result;
    }

    /// <summary>1 for each flat cell and 0 for the others, or an empty series if none is flat. Only a signal's cells, not a field's, ring.</summary>
    public static Series Find(Scratch scratch, in Series activity, in Extent extent, bool rings)
    {
        if (extent.Count == 0 || extent.Min * Depth > extent.Max)
        {
            return default;
        }

        var flags = scratch.Take(activity.First, activity.Count);
        Span<double> cells = activity.Span, flat = flags.Span;
        flat.Clear();
        var floor = Floor(scratch, cells);
        var any = false;
        for (var i = 0; i < cells.Length; i++)
        {
            if (!(cells[i] * Depth <= extent.Max))
            {
                continue;
            }

            int before = rings ? Climb(cells, i, -1) : i, after = rings ? Climb(cells, i, 1) : i;
            var isValley = Math.Min(i - before, after - i) >= RingingCells && cells[i] * Depth < Math.Min(cells[before], cells[after]);
            if (cells[i] <= floor || isValley)
            {
                flat[Math.Min(before + 1, i)..Math.Max(after, i + 1)].Fill(1);
                any = true;
            }
        }

        return any ? flags : default;
    }

    /// <summary>The number of flat cells among these.</summary>
    public static int Count(in Series flags)
    {
        var count = 0;
        foreach (var flag in flags.Span)
        {
            count += flag == 0 ? 0 : 1;
        }

        return count;
    }

    [MethodImpl(Lanes.Kernel)]
    private static void AddFours(ref double x, ref double result, nuint count)
    {
        for (nuint i = 0; i < count; i += Lanes.Width)
        {
            Lanes.LoadFour(ref x, 4 * i, out var x0, out var x1, out var x2, out var x3);
            Lanes.AddPairs(Lanes.AddPairs(x0, x1), Lanes.AddPairs(x2, x3)).StoreUnsafe(ref result, i);
        }
    }

    // The top of the steep slope that rises from a cell. The first step may be gentle, since a valley's bottom can span two cells.
    private static int Climb(ReadOnlySpan<double> cells, int from, int direction)
    {
        var top = from;
        for (var next = top + direction; (uint)next < (uint)cells.Length && cells[next] > cells[top] * (top == from ? 1 : Steep); next += direction)
        {
            top = next;
        }

        return top;
    }

    private static double Floor(Scratch scratch, ReadOnlySpan<double> cells)
    {
        using var scope = scratch.Open();
        var moving = scratch.Take(0, cells.Length).Span;
        var count = 0;
        foreach (var cell in cells)
        {
            if (cell > 0)
            {
                moving[count++] = cell;
            }
        }

        if (count == 0)
        {
            return 0;
        }

        // Steps of the golden ratio cover the stretch evenly, and fall in with no period of the signal.
        Span<double> probes = stackalloc double[Probes];
        for (var i = 0; i < Probes; i++)
        {
            probes[i] = moving[(int)(((ulong)unchecked((uint)i * 0x9E3779B9u) * (ulong)count) >> 32)];
        }

        probes.Sort();
        double median = probes[Probes / 2], oneDeviationUp = probes[Probes * 84 / 100];
        return median / Math.Max(Depth, Math.Pow(oneDeviationUp / median, Deviations));
    }
}
