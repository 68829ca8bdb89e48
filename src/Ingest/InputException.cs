namespace HrvStream.Ingest;

/// <summary>Input that cannot be read. The message names the cause and, where there is one, the flag that would settle it.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the error with a sentence for the user.</summary>
    public InputException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the error with a sentence for the user and the failure behind it.</summary>
    public InputException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
