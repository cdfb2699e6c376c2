namespace MarketOps.Client;

internal static class CommandId
{
    /// <summary>An id that a header or a property cannot carry unchanged never reaches the market, to be refused there.</summary>
    public static void Check(string commandId)
    {
        if (commandId.Length is 0 or > 128 || commandId.Any(c => c is <= ' ' or > '~'))
            throw new ArgumentException("A command needs an id of 1 to 128 printable ASCII characters, without spaces.", nameof(commandId));
    }
}
