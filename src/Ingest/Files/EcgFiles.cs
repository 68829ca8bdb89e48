using System.Text;

namespace HrvStream.Ingest;

/// <summary>Sends a file of raw signals to its reader. Those readers go through a stream, so no length of ECG fills the memory.</summary>
internal static class EcgFiles
{
    // A smaller file is loaded, and then looked at like an upload.
    private const int StreamedBytes = 4 << 20;

    /// <summary>Reads the signals of a WFDB record, if they are what a path stands for.</summary>
    public static Recording? TryReadRecord(string path, ReadOptions options)
    {
        if (!DiskPath.IsFile(path) || WfdbFiles.HeaderOf(path) is not { } header || (WfdbFiles.MayBeSignal(path) && !WfdbFiles.HasSignals(header)))
        {
            return null;
        }

        var meansSignals = WfdbFiles.MayBeSignal(path)
            || (WfdbFiles.IsHeader(path) && !WfdbFiles.HasAnnotations(header))
            || (options.AsksForEcg && (WfdbFiles.IsHeader(path) || WfdbFiles.IsAnnotation(path)));
        return meansSignals ? WfdbEcgReader.Read(DiskPath.NameOf(path), header, options) : null;
    }

    /// <summary>Reads a large file if it is an ECG. Otherwise it is left at its start.</summary>
    public static Recording? TryReadLarge(string name, Stream file, ReadOptions options)
    {
        if (!file.CanSeek || file.Length < StreamedBytes)
        {
            return null;
        }

        var recording = TryRead(name, new BufferedStream(file, 1 << 16), options);
        file.Position = 0;
        return recording;
    }

    /// <summary>Reads the content of a file if it is an ECG.</summary>
    /// <exception cref="InputException">An ECG was asked for, and this is none.</exception>
    public static Recording? TryRead(InputContent input, ReadOptions options)
    {
        var file = ByteStream.Over(input.Bytes);
        var header = options.WfdbHeader is { } text ? Encoding.UTF8.GetBytes(text) : input.Header;
        var isSignal = header is not null && WfdbFiles.MayBeSignal(input.Name);
        var recording = isSignal ? WfdbEcgReader.Read(input.Name, file, header, options) : TryRead(input.Name, file, options);
        return recording is null && options.AsksForEcg
            ? throw new InputException("The file holds no ECG: it is not EDF, BDF, text or a WFDB signal with its header. Leave out --ecg and --channel to read intervals.")
            : recording;
    }

    private static Recording? TryRead(string name, Stream file, ReadOptions options)
    {
        var head = new byte[4096];
        var length = file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        file.Position = 0;
        if (EdfHeader.Matches(head.AsSpan(0, length)))
        {
            return EdfReader.Read(name, file, options);
        }

        return TextDecoder.IsText(head.AsSpan(0, length)) ? TextEcgReader.TryRead(name, file, options) : null;
    }
}
