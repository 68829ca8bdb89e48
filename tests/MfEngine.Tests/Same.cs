namespace HrvStream.MfEngine.Tests;

/// <summary>Asserts that two results agree in every number.</summary>
internal static class Same
{
    public static void Analysis(Analysis expected, Analysis actual, double tolerance = 1e-9)
    {
        Assert.Equal((expected.Status, expected.Scales, expected.SampleCount), (actual.Status, actual.Scales, actual.SampleCount));
        Assert.Equal(expected.Estimates.Count, actual.Estimates.Count);
        foreach (var (left, right) in expected.Estimates.Zip(actual.Estimates))
        {
            Estimate(left, right, tolerance);
        }
    }

    public static void Estimate(Estimate expected, Estimate actual, double tolerance = 1e-9)
    {
        Assert.Equal((expected.P, expected.Regular), (actual.P, actual.Regular));
        foreach (var (left, right) in Numbers(expected).Zip(Numbers(actual)))
        {
            Assert.Equal(left.HasValue, right.HasValue);
            Assert.True(double.IsFinite(right ?? 0));
            Assert.Equal(left ?? 0, right ?? 0, tolerance);
        }
    }

    private static double?[] Numbers(Estimate e) =>
        [e.Eta, e.C1, e.C1Uncorrected, e.C2, e.C3, e.C4, e.C1Interval?.Low, e.C1Interval?.High, e.C2Interval?.Low, e.C2Interval?.High];
}
