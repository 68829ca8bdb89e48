using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>Leaders held as ℓ^p, so that they simply add up. The usual values of p need no general power.</summary>
internal sealed class PowerNorm(double p) : Norm(p)
{
    public override bool UsesRoots => P is 0.5 or 0.25;

    protected override double Exponent => P;

    public override Series Raise(Scratch scratch, in Series magnitudes, in Series roots) => P switch
    {
        1 => magnitudes,
        2 => scratch.Square(magnitudes),
        0.5 => roots.IsEmpty ? scratch.Root(magnitudes) : roots,
        0.25 => scratch.Root(roots.IsEmpty ? scratch.Root(magnitudes) : roots),
        _ => scratch.Power(magnitudes, P),
    };

    public override Series Add(Scratch scratch, in Series x, in Series y, double weight = 1) => scratch.Sum(x, y, weight);

    public override Series Powers(Scratch scratch, in Series raised, out double logUnit)
    {
        logUnit = 0;
        return raised;
    }

    [MethodImpl(Lanes.Kernel)]
    public override Series Restrict(Scratch scratch, in Series raised, in Series finer)
    {
        var below = finer.Slice(2 * raised.First, 2 * raised.End);
        var result = scratch.Take(raised.First, below.Count / 2);
        ref double own = ref raised.Start, children = ref below.Start, target = ref result.Start;
        for (nuint i = 0, n = (nuint)result.Count; i < n; i += (nuint)Vector<double>.Count)
        {
            Lanes.LoadPairs(ref children, 2 * i, out var even, out var odd);
            Vector.MultiplyAddEstimate(even + odd, new Vector<double>(0.5), Vector.LoadUnsafe(ref own, i)).StoreUnsafe(ref target, i);
        }

        return result;
    }

    [MethodImpl(Lanes.Kernel)]
    public override Series Widen(Scratch scratch, in Series x, int step)
    {
        var result = scratch.Take(x.First + step, Math.Max(0, x.Count - (2 * step)));
        ref double source = ref x.Start, target = ref result.Start;
        for (nuint i = 0, n = (nuint)result.Count, gap = (nuint)step; i < n; i += (nuint)Vector<double>.Count)
        {
            var sum = Vector.LoadUnsafe(ref source, i) + Vector.LoadUnsafe(ref source, i + gap) + Vector.LoadUnsafe(ref source, i + gap + gap);
            sum.StoreUnsafe(ref target, i);
        }

        return result;
    }
}
