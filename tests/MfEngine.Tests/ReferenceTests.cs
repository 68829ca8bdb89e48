using System.Globalization;
using System.Text.Json;

namespace HrvStream.MfEngine.Tests;

public sealed class ReferenceTests
{
    private static readonly JsonElement Cases = JsonDocument.Parse(File.ReadAllText(TestData.Reference("signal.expected.json"))).RootElement;

    public static TheoryData<int> CaseNumbers => [.. Enumerable.Range(0, Cases.GetArrayLength())];

    [Theory]
    [MemberData(nameof(CaseNumbers))]
    public void Estimates_and_logscale_diagrams_match_the_reference(int number)
    {
        var (setup, expected) = (Cases[number], Cases[number].GetProperty("expected"));
        var signal = File.ReadLines(TestData.Reference("signal.txt")).Select(line => double.Parse(line, CultureInfo.InvariantCulture)).ToArray();
        if (setup.GetProperty("missing") is { ValueKind: JsonValueKind.Array } missing)
        {
            signal.AsSpan(missing[0].GetInt32()..missing[1].GetInt32()).Fill(double.NaN);
        }

        var p = setup.GetProperty("p").ValueKind == JsonValueKind.String ? double.PositiveInfinity : setup.GetProperty("p").GetDouble();
        var options = new AnalysisOptions
        {
            P = [p],
            Scales = new(setup.GetProperty("scales")[0].GetInt32(), setup.GetProperty("scales")[1].GetInt32()),
            VanishingMoments = setup.GetProperty("moments").GetInt32(),
            Integration = setup.GetProperty("integrate").GetDouble(),
            Weighted = setup.GetProperty("weighted").GetBoolean(),
        };

        var result = Multifractal.AnalyzeSpectrum(signal, options);

        var estimate = Assert.Single(result.Analysis.Estimates);
        Assert.Equal(double.IsFinite(p) ? expected.GetProperty("eta").GetDouble() : 0, estimate.Eta ?? 0, 1e-9);
        Assert.Equal(double.IsFinite(p), estimate.Eta.HasValue);
        foreach (var (name, value) in new[] { ("c1", estimate.C1), ("c1Uncorrected", estimate.C1Uncorrected), ("c2", estimate.C2), ("c3", estimate.C3), ("c4", estimate.C4) })
        {
            Assert.Equal(expected.GetProperty(name).GetDouble(), value, 1e-9);
        }

        var diagram = result.Spectra[0].Logscale;
        for (var i = 0; i < expected.GetProperty("j").GetArrayLength(); i++)
        {
            var at = diagram.J.ToList().IndexOf(expected.GetProperty("j")[i].GetInt32());
            Assert.Equal(expected.GetProperty("n")[i].GetInt32(), diagram.N[at]);
            Assert.Equal(expected.GetProperty("C1")[i].GetDouble(), diagram.C1[at], 1e-9);
            Assert.Equal(expected.GetProperty("C1Uncorrected")[i].GetDouble(), diagram.C1Uncorrected[at], 1e-9);
            Assert.Equal(expected.GetProperty("C2")[i].GetDouble(), diagram.C2[at], 1e-9);
        }
    }
}
