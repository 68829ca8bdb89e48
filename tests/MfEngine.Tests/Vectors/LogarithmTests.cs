namespace HrvStream.MfEngine.Tests;

public sealed class LogarithmTests
{
    [Fact]
    public void It_is_right_to_rounding_over_the_whole_range()
    {
        var (random, scratch) = (new Random(1), Scratch.Current);
        using var scope = scratch.Open();
        var x = scratch.Take(0, 20_001);
        for (var i = 0; i < x.Count; i++)
        {
            x.Span[i] = Math.Exp((random.NextDouble() - 0.5) * (i % 2 == 0 ? 1400 : 2));
        }

        (x.Span[0], x.Span[1]) = (0, double.NaN);

        var logs = scratch.Log(x).Span.ToArray();

        Assert.Equal([double.NaN, double.NaN], logs[..2]);
        for (var i = 2; i < x.Count; i++)
        {
            Assert.Equal(1, logs[i] / Math.Log(x.Span[i]), 2e-15);
        }
    }
}
