using System.Text;

namespace HrvStream.Ingest.Tests;

public sealed class RrPayloadTests
{
    [Theory]
    [InlineData("812", 812.0)]
    [InlineData("812.5\r\n", 812.5)]
    [InlineData("812\0", 812.0)]
    [InlineData("812 790", 812.0, 790.0)]
    [InlineData("812,790", 812.0, 790.0)]
    [InlineData("812, 8\n790", 812.0, 8.0, 790.0)]
    [InlineData("[812,790]", 812.0, 790.0)]
    [InlineData("\uFEFF {\"rr\":812}\n", 812.0)]
    [InlineData("""{"device":{"rr":[1,{"t":2}]},"rr":[812,790],"hr":74,"t":null}""", 812.0, 790.0)]
    [InlineData("""{"rr":[1.001,0.79],"unit":"s"}""", 1001.0, 790.0)]
    [InlineData("""{"unit":"ms","rr":[8.12e2]}""", 812.0)]
    [InlineData("""{"rr":["812"," 790.5"]}""", 812.0, 790.5)]
    [InlineData("""{"rr":"812"}""", 812.0)]
    [InlineData("""{"fs":{},"fs":1,"samples":[1],"rr":812}""", 812.0)]
    [InlineData("""{"rr":[1024,769],"unit":"1/1024"}""", 1000.0, 750.9765625)]
    [InlineData("""{"rr":null,"hr":72}""")]
    [InlineData("""{"reset":true}""")]
    [InlineData("""{"rr":[]}""")]
    [InlineData("[]")]
    [InlineData("8", 8.0)]
    [InlineData("451367.1875", 451367.1875)]
    [InlineData("""{"rr":451,"unit":"s"}""", 451000.0)]
    [InlineData("""{"rr":[812.25],"unit":"s"}""", 812250.0)]
    [InlineData("""{"rr":[451.5,0.75],"unit":"s"}""", 451500.0, 750.0)]
    public void Every_form_gives_its_intervals_in_ms(string payload, params double[] expected) =>
        Assert.Equal(expected, Parse(payload).Rr.ToArray());

    [Theory]
    [InlineData("1700000000123", 17000000001230000)]
    [InlineData("1700000000123.4567", 17000000001234567)]
    [InlineData("1.700000000123e12", 17000000001230000)]
    [InlineData("812", 8120000)]
    [InlineData("0", 0)]
    [InlineData("\"2023-11-14T22:13:20.1234567Z\"", 17000000001234567)]
    [InlineData("\"2023-11-14T22:13:20\"", 17000000000000000)]
    [InlineData("\"2023-11-14 23:13:20.5+01:00\"", 17000000005000000)]
    [InlineData("\"2023-11-14T17:13:20.123000000-0500\"", 17000000001230000)]
    public void Time_is_exact_to_the_tick(string t, long ticks)
    {
        var message = Parse($$"""{"rr":[812],"t":{{t}},"seq":17}""");
        Assert.Equal((ticks, 17L), (message.Time.Value, message.Sequence.Value));
    }

    [Theory]
    [InlineData(" \n", "empty")]
    [InlineData("""{"rr":[812,""", "malformed JSON")]
    [InlineData("""{"rr":[812]} 790""", "malformed JSON")]
    [InlineData("""{"rr":[812],"t":"\ud800"}""", "malformed JSON")]
    [InlineData("[812,-790]", "negative")]
    [InlineData("812 0", "zero")]
    [InlineData("NaN", "finite")]
    [InlineData("[1e999]", "finite")]
    [InlineData("3600001", "hour")]
    [InlineData("812 abc", "'abc' is not a number")]
    [InlineData("8\01\02\0", "UTF-16")]
    [InlineData("812,5", "decimal comma")]
    [InlineData("0,812", "decimal comma")]
    [InlineData("""{"rr":[[812]]}""", "list inside")]
    [InlineData("""{"rr":[812,null]}""", "null")]
    [InlineData("""{"rr":"fast"}""", "fast")]
    [InlineData("""{"rr":["NaN"]}""", "finite")]
    [InlineData("""{"rr":812,"reset":"yes"}""", "true or false")]
    [InlineData("""{"reset":false}""", "no \"rr\"")]
    [InlineData("""{"hr":74}""", "no \"rr\"")]
    [InlineData("""{"rr":812,"rr":790}""", "twice")]
    [InlineData("0.812", "seconds")]
    [InlineData("[451.4,0.812,1]", "seconds")]
    [InlineData("[812000,790000]", "microseconds")]
    [InlineData("""{"rr":812,"unit":"s"}""", "milliseconds")]
    [InlineData("""{"rr":[412.5,390.1],"unit":"s"}""", "milliseconds")]
    [InlineData("""{"rr":812,"unit":"bpm"}""", "\"unit\"")]
    [InlineData("""{"rr":812,"t":1700000000123456}""", "in microseconds")]
    [InlineData("""{"rr":812,"t":1700000000123456789}""", "in nanoseconds")]
    [InlineData("""{"rr":812,"t":1e300}""", "out of range")]
    [InlineData("""{"rr":812,"t":-1}""", "before 1970")]
    [InlineData("""{"rr":812,"t":"01/02/2026 10:00"}""", "ISO 8601")]
    [InlineData("""{"rr":812,"seq":1.5}""", "\"seq\"")]
    public void A_bad_message_is_refused_with_its_cause(string payload, string cause)
    {
        Assert.False(RrPayload.TryParse(Encoding.UTF8.GetBytes(payload), out var message, out var error));
        Assert.Contains(cause, error);
        Assert.True(message.Rr.IsEmpty);
    }

    [Fact]
    public void The_limit_on_intervals_is_exact()
    {
        Assert.True(RrPayload.TryParse("[812,790]"u8, 2, out _, out _));
        Assert.False(RrPayload.TryParse("812 790 801"u8, 2, out _, out var error));
        Assert.Contains("more than 2", error);
    }

    [Fact]
    public void Errors_quote_only_a_short_inert_piece()
    {
        Assert.False(RrPayload.TryParse(Encoding.UTF8.GetBytes("<b>\u001b[2J" + new string('x', 5000)), out _, out var error));
        Assert.InRange(error.Length, 1, 150);
        Assert.DoesNotContain(error, c => c is '<' or '\u001b');
    }

    [Theory]
    [InlineData("bed-12.a_B:3", true)]
    [InlineData("", false)]
    [InlineData("a/b", false)]
    [InlineData("a+", false)]
    [InlineData("é", false)]
    [InlineData("0123456789012345678901234567890123456789012345678901234567890123", true)]
    [InlineData("01234567890123456789012345678901234567890123456789012345678901234", false)]
    public void Stream_ids_are_short_and_plain(string id, bool valid) => Assert.Equal(valid, StreamId.IsValid(id));

    private static BeatMessage Parse(string payload)
    {
        Assert.True(RrPayload.TryParse(Encoding.UTF8.GetBytes(payload), out var message, out var error), error);
        return message;
    }
}
