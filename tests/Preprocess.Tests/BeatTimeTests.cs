namespace HrvStream.Preprocess.Tests;

public class BeatTimeTests
{
    [Fact]
    public void Dates_count_from_the_Unix_epoch()
    {
        var date = DateTimeOffset.FromUnixTimeMilliseconds(1_700_000_000_123);
        Assert.Equal(17_000_000_001_230_000, BeatTime.FromDate(date));
        Assert.Equal(date, BeatTime.ToDate(BeatTime.FromDate(date)));
    }
}
