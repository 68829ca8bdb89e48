using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>The least and the greatest of the values of a series that are not missing, and their number.</summary>
internal readonly record struct Extent(double Min, double Max, int Count)
{
    [MethodImpl(Lanes.Kernel)]
    public static Extent Of(in Series x)
    {
        Vector<double> low = new(double.PositiveInfinity), high = new(double.NegativeInfinity);
        var count = Vector<long>.Zero;
        ref var source = ref x.Start;
        for (int i = 0, n = x.Count; i < n; i += Vector<double>.Count)
        {
            var value = Vector.LoadUnsafe(ref source, (nuint)i);
            if (n - i < Vector<double>.Count)
            {
                value |= ~Lanes.Leading(n - i);
            }

            var present = Lanes.Present(value);
            count -= Vector.AsVectorInt64(present);
            low = Vector.MinNative(low, Vector.ConditionalSelect(present, value, new Vector<double>(double.PositiveInfinity)));
            high = Vector.MaxNative(high, Vector.ConditionalSelect(present, value, new Vector<double>(double.NegativeInfinity)));
        }

        double min = low[0], max = high[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++)
        {
            min = double.MinNative(min, low[lane]);
            max = double.MaxNative(max, high[lane]);
        }

        return new Extent(min, max, (int)Vector.Sum(count));
    }
}
