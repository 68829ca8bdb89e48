namespace HrvStream.MfEngine.Tests;

public sealed class LeaderTests
{
    public static TheoryData<double> Exponents => [0.05, 0.25, 0.5, 1, 1.3, 2, 5, 20, double.PositiveInfinity];

    [Theory]
    [MemberData(nameof(Exponents))]
    public void A_signal_has_the_leaders_of_the_naive_sum(double p)
    {
        var random = new Random(p.GetHashCode());
        var (moments, first) = (random.Next(1, 11), random.Next(-1000, 1000));
        var signal = Signals.Walk(random.Next(900, 1000), moments);
        signal[random.Next(100)] = double.NaN;
        signal[^random.Next(1, 100)] = double.PositiveInfinity;
        var definition = new Definition([.. signal.Select(x => double.IsFinite(x) ? x : double.NaN)], first, moments);

        var coefficients = WaveletCoefficients.Transform(signal, moments, first);
        var (leaders, restricted) = (coefficients.Leaders(p), coefficients.RestrictedLeaders(p));

        Assert.True(leaders.ScaleCount >= 4);
        for (var j = 1; j <= 5; j++)
        {
            for (long k = (first >> j) - 2; k < ((first + signal.Length) >> j) + 2; k++)
            {
                Assert.Equal(definition.Coefficient(j, k), At(coefficients.AtScale(j), k), 1e-12);
                Assert.Equal(Math.Log(definition.Leader(j, k, p, 1)), At(leaders.LogsAtScale(j), k), 1e-9);
                Assert.Equal(Math.Log(definition.Leader(j, k, p, 0)), At(restricted.LogsAtScale(j), k), 1e-9);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Exponents))]
    public void A_field_has_the_leaders_of_the_naive_sum(double p)
    {
        const int Rows = 27, Columns = 45;
        var random = new Random(1);
        double[][][,] bands = [.. Enumerable.Range(0, 3).Select(i => Enumerable.Range(0, 3).Select(_ => Signals.Field(Rows >> i, Columns >> i, (_, _) => random.Gaussian())).ToArray())];
        bands[0][1][5, 7] = double.NaN;

        var leaders = WaveletCoefficients.FromScales(bands).Leaders(p);

        for (var j = 1; j <= 3; j++)
        {
            var logs = leaders.LogsAtScale(j);
            var (rows, columns) = (Rows >> (j - 1), Columns >> (j - 1));
            Assert.Equal((columns, rows * columns), (logs.Width, logs.Values.Count));
            foreach (var (i, actual) in logs.Values.Index())
            {
                var (row, column) = Math.DivRem(i, columns);
                var terms =
                    from finer in Enumerable.Range(1, j)
                    from band in bands[finer - 1]
                    from r in Enumerable.Range((row - 1) << (j - finer), 3 << (j - finer))
                    from c in Enumerable.Range((column - 1) << (j - finer), 3 << (j - finer))
                    select (Math.Abs(band[r, c]), Math.Pow(4, finer - j));
                var inside = row > 0 && column > 0 && row < rows - 1 && column < columns - 1;
                Assert.Equal(inside ? Math.Log(Definition.Norm(terms, p)) : double.NaN, actual, 1e-10);
            }
        }
    }

    [Fact]
    public void Plain_magnitudes_pool_the_orientations_and_are_not_corrected()
    {
        double[][][,] bands = [.. Enumerable.Range(1, 4).Select(j => Enumerable.Range(1, 3).Select(i => Signals.Field(32 >> j, 32 >> j, (_, _) => -i * Math.Pow(2, 0.3 * j))).ToArray())];

        var magnitudes = WaveletCoefficients.FromScales(bands).Magnitudes();

        var diagram = magnitudes.Logscale(new(1, 4));
        Assert.Equal([768, 192, 48, 12], diagram.N);
        Assert.Equal((Math.Log(6) / 3) + (0.3 * Math.Log(2)), diagram.C1[0], 1e-12);
        Assert.Equal(0.3, magnitudes.Estimate(new(1, 4)).C1, 1e-12);
    }

    private static double At(ScaleValues scale, long k) => k >= scale.FirstIndex && k - scale.FirstIndex < scale.Values.Count ? scale.Values[(int)(k - scale.FirstIndex)] : double.NaN;
}
