using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HrvStream.MfEngine;

/// <summary>The separable transform of a field: one step along the rows, then one along the columns.</summary>
internal static class FieldTransform
{
    // Rows are written out as columns this many at a time, which fills whole cache lines.
    private const int Band = 8;

    /// <summary>A matrix, row after row.</summary>
    public static ReadOnlySpan<double> Flatten(double[,] field) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(field)), field.Length);

    /// <summary>The length of side that gives scale j this many cubes a side with all three orientations known.</summary>
    public static long Side(FilterBank bank, int j, int cubes) => ((bank.FirstWithin(j, 0) + cubes - 1) << j) + bank.Support(j);

    /// <summary>The three orientations of every scale that has any coefficient, finest first, laid out as <see cref="FieldLattice"/> says.</summary>
    public static List<Series[]> Transform(double[,] field, FilterBank bank)
    {
        var scratch = Scratch.Current;
        using var scope = scratch.Open();
        int rows = field.GetLength(0), columns = field.GetLength(1);
        var x = scratch.Take(0, field.Length);
        Flatten(field).CopyTo(x.Span);
        Missing.Mark(x.Span);
        var scales = new List<Series[]>();
        for (var j = 1; Side(bank, j, 1) <= Math.Min(field.GetLength(0), field.GetLength(1)); j++, rows /= 2, columns /= 2)
        {
            int half = columns / 2 * rows, quarter = columns / 2 * (rows / 2);
            Series low = scratch.Take(0, half), high = scratch.Take(0, half), coarser = scratch.Take(0, quarter);
            Series[] details = [Series.Allocate(0, quarter), Series.Allocate(0, quarter), Series.Allocate(0, quarter)];
            StepAndTranspose(scratch, bank, x, rows, columns, low, high);
            StepAndTranspose(scratch, bank, low, columns / 2, rows, coarser, details[0]);
            StepAndTranspose(scratch, bank, high, columns / 2, rows, details[1], details[2]);
            KeepWhereAllKnown(details[0].Span, details[1].Span, details[2].Span);
            scales.Add(details);
            x = coarser;
        }

        return scales;
    }

    // The low-pass filter reaches forward from a cube and the high-pass one back, so a border or a hole takes each orientation differently.
    private static void KeepWhereAllKnown(Span<double> first, Span<double> second, Span<double> third)
    {
        for (var i = 0; i < first.Length; i++)
        {
            if (double.IsNaN(first[i] + second[i] + third[i]))
            {
                first[i] = second[i] = third[i] = double.NaN;
            }
        }
    }

    private static void StepAndTranspose(Scratch scratch, FilterBank bank, in Series x, int rows, int columns, in Series low, in Series high)
    {
        low.Span.Fill(double.NaN);
        high.Span.Fill(double.NaN);
        Series[] approximations = new Series[Band], details = new Series[Band];
        for (var top = 0; top < rows; top += Band)
        {
            using var scope = scratch.Open();
            var height = Math.Min(Band, rows - top);
            for (var i = 0; i < height; i++)
            {
                bank.Step(scratch, x.Row(top + i, columns), out approximations[i], out details[i]);
            }

            WriteColumns(approximations.AsSpan(0, height), low.Span[top..], rows);
            WriteColumns(details.AsSpan(0, height), high.Span[top..], rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteColumns(ReadOnlySpan<Series> band, Span<double> target, int stride)
    {
        for (int k = 0, first = (int)band[0].First; k < band[0].Count; k++)
        {
            var line = target.Slice((first + k) * stride, band.Length);
            for (var i = 0; i < line.Length; i++)
            {
                line[i] = Unsafe.Add(ref band[i].Start, k);
            }
        }
    }
}
