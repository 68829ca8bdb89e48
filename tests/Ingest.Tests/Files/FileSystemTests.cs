namespace HrvStream.Ingest.Tests;

public sealed class FileSystemTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_folder_lists_what_may_be_recordings()
    {
        foreach (var name in "b.txt a.CSV 100.atr 100.hea 100.dat rr.dat .hidden ~$a.CSV README.txt RECORDS report.html".Split(' '))
        {
            folder.Write(name, "812");
        }

        Assert.Equal(["100.atr", "a.CSV", "b.txt", "rr.dat"], RecordingReader.Find(folder.Path).Select(Path.GetFileName));
    }

    [Fact]
    public void Failures_of_the_file_system_are_sentences()
    {
        var absent = Path.Combine(folder.Path, "absent");
        Assert.Contains("does not exist", Assert.Throws<InputException>(() => RecordingReader.Read(absent)).Message);
        Assert.Contains("does not exist", Assert.Throws<InputException>(() => RecordingReader.Find(absent)).Message);
        Assert.Contains("folder", Assert.Throws<InputException>(() => RecordingReader.Read(folder.Path)).Message);
    }

    [Fact]
    public void A_file_over_the_limit_is_refused_unread()
    {
        var path = folder.Write("huge.txt", "812");
        using (var file = File.OpenWrite(path))
        {
            file.SetLength((1L << 30) + 1);
        }

        Assert.Contains("1 GiB", Assert.Throws<InputException>(() => RecordingReader.Read(path)).Message);
    }
}
