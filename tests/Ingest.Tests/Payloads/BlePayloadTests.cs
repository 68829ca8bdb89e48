using System.Text;

namespace HrvStream.Ingest.Tests;

public sealed class BlePayloadTests
{
    [Theory]
    [InlineData("0048")]
    [InlineData("0A484142")]
    [InlineData("1048")]
    [InlineData("10480004", 1000.0)]
    [InlineData("164800040003", 1000.0, 750.0)]
    [InlineData("1148000104", 1000.9765625)]
    [InlineData("1848FFFF0003", 750.0)]
    [InlineData("1F4800FFFF0003", 750.0)]
    [InlineData("F0480003", 750.0)]
    public void Bytes_and_hex_give_the_same_intervals(string hex, params double[] expected)
    {
        foreach (var payload in new[] { Convert.FromHexString(hex), Encoding.ASCII.GetBytes(hex) })
        {
            Assert.True(BlePayload.TryParse(payload, out var message, out var error), error);
            Assert.Equal(expected, message.Rr.ToArray());
            Assert.False(message.ContactLost);
        }
    }

    [Theory]
    [InlineData("16 4a 00 03\n")]
    [InlineData("\n16-4A-00-03")]
    [InlineData("16:4a:00:03")]
    [InlineData("0x164A0003")]
    [InlineData("0x16, 0x4a, 0x0, 0x3")]
    [InlineData("(0x) 16-4A-00-03")]
    [InlineData("\uFEFF164a0003")]
    public void Hex_may_be_spelled_as_tools_print_it(string text)
    {
        Assert.True(BlePayload.TryParse(Encoding.UTF8.GetBytes(text), out var message, out var error), error);
        Assert.Equal([750.0], message.Rr.ToArray());
    }

    [Fact]
    public void Loss_of_contact_takes_no_intervals()
    {
        Assert.True(BlePayload.TryParse([0x14, 0x48, 0x00, 0x03], out var message, out _));
        Assert.True(message.ContactLost);
        Assert.True(message.Rr.IsEmpty);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("10", "truncated")]
    [InlineData("11 48", "truncated")]
    [InlineData("18 48 00", "truncated")]
    [InlineData("10 48 00", "truncated")]
    [InlineData("10 48 00 00", "zero")]
    [InlineData("1048000", "two digits")]
    [InlineData("hello!", "not hex")]
    [InlineData("""{"rr":[812]}""", "not hex")]
    public void A_bad_value_is_refused_with_its_cause(string text, string cause)
    {
        Assert.False(BlePayload.TryParse(Encoding.UTF8.GetBytes(text), out _, out var error));
        Assert.Contains(cause, error);
    }

    [Fact]
    public void A_value_longer_than_Bluetooth_allows_is_refused()
    {
        Assert.False(BlePayload.TryParse(Encoding.ASCII.GetBytes(new string('1', 4000)), out _, out var error));
        Assert.Contains("longer than 512", error);
    }
}
