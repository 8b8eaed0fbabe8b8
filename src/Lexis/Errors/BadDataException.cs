namespace AtRisk;

/// <summary>An input holds something that cannot be used. The message says where, what and what to do. Exit code 3.</summary>
/// <param name="message">Text for the user.</param>
public sealed class BadDataException(string message) : Exception(Secrets.Mask(message));
