using System.Runtime.CompilerServices;

namespace HrvStream.Preprocess;

/// <summary>
/// The sums of detrended fluctuation analysis, one for each box size. A box of every size ends at every beat,
/// so nothing depends on where counting began.
/// </summary>
[InlineArray(Sizes)]
internal struct Fluctuations
{
    public const int SmallestBox = 4;
    public const int LargestBox = 16;
    public const int Sizes = LargestBox - SmallestBox + 1;

    private double _first;

    /// <summary>Adds, for each size, the squared residuals of the box that ends at the first of 16 intervals.</summary>
    public void Add(ReadOnlySpan<double> newestFirst)
    {
        // A box's profile is fixed, up to a line, by all but its oldest interval. Taking off the newest changes only that line.
        var newest = newestFirst[0];
        var profile = newestFirst[1] - newest;
        double sum = profile, squares = profile * profile, moment = 2 * profile;

        // Written out so that each size's divisors are constants.
        Grow(4, newestFirst[2] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(5, newestFirst[3] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(6, newestFirst[4] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(7, newestFirst[5] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(8, newestFirst[6] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(9, newestFirst[7] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(10, newestFirst[8] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(11, newestFirst[9] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(12, newestFirst[10] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(13, newestFirst[11] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(14, newestFirst[12] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(15, newestFirst[13] - newest, ref profile, ref sum, ref squares, ref moment);
        Grow(16, newestFirst[14] - newest, ref profile, ref sum, ref squares, ref moment);
    }

    /// <summary>The slope of log fluctuation over log box size, or null where a size has no fluctuation.</summary>
    public readonly double? Exponent()
    {
        double sumX = 0, sumY = 0, sumXx = 0, sumXy = 0;
        for (var size = SmallestBox; size <= LargestBox; size++)
        {
            var variance = this[size - SmallestBox] / size;
            if (variance < 1e-12)
            {
                return null;
            }

            var (x, y) = (Math.Log(size), 0.5 * Math.Log(variance));
            (sumX, sumY, sumXx, sumXy) = (sumX + x, sumY + y, sumXx + (x * x), sumXy + (x * y));
        }

        return ((Sizes * sumXy) - (sumX * sumY)) / ((Sizes * sumXx) - (sumX * sumX));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Grow(int size, double step, ref double profile, ref double sum, ref double squares, ref double moment)
    {
        profile += step;
        sum += profile;
        squares += profile * profile;
        moment += (size - 1) * profile;
        var tilt = moment - (0.5 * (size - 1) * sum);
        Unsafe.Add(ref _first, size - SmallestBox) += squares - (sum * sum * (1.0 / size)) - (tilt * tilt * (12.0 / (size * ((size * size) - 1))));
    }
}
