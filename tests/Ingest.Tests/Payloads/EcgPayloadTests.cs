using System.Text;

namespace HrvStream.Ingest.Tests;

public sealed class EcgPayloadTests
{
    [Fact]
    public void A_block_gives_its_fields_and_ignores_those_of_other_messages()
    {
        var payload = """{"rr":[812],"unit":"mV","t":1700000000123,"samples":[1,null,"2.5"],"seq":17,"fs":250,"reset":true}"""u8;

        Assert.True(EcgPayload.TryParse(payload, out var block, out var error), error);

        Assert.Equal([1, float.NaN, 2.5f], block.Samples.ToArray());
        Assert.Equal((250, 17_000_000_001_230_000, 17, true), (block.SamplingRate, block.Time, block.Sequence, block.Reset));
    }

    [Theory]
    [InlineData("""{"fs":250,"samples":[1],"fs":500}""", "'fs' twice")]
    [InlineData("""{"fs":null,"samples":[1]}""", "no \"fs\"")]
    [InlineData("""{"fs":{"hz":250},"samples":[1]}""", "must be a number")]
    [InlineData("""{"seq":-1,"fs":250,"samples":[1]}""", "whole number")]
    [InlineData("""{"fs":250,"samples":[1]} 2""", "malformed JSON")]
    public void A_bad_block_is_refused_with_its_cause(string payload, string cause)
    {
        Assert.False(EcgPayload.TryParse(Encoding.UTF8.GetBytes(payload), out _, out var error));
        Assert.Contains(cause, error);
    }
}
