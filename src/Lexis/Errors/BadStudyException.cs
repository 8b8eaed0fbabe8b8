namespace AtRisk;

/// <summary>The study, or the way it was asked for, is wrong. The message says where, what and what to do. Exit code 2.</summary>
/// <param name="message">Text for the user.</param>
public sealed class BadStudyException(string message) : Exception(Secrets.Mask(message));
