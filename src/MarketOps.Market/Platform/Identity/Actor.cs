namespace MarketOps.Market.Platform;

/// <summary>Who is asking. It comes from the transport, never from a message.</summary>
/// <param name="Name">A participant's id, or the name under which another role's credential was issued.</param>
internal sealed record Actor(Role Role, string Name)
{
    /// <summary>The actor of the steps that the market takes by itself.</summary>
    public const string Market = "market";

    /// <summary>The roles that see every participant's data.</summary>
    public static readonly Role[] Staff = [Role.Operator, Role.Auditor, Role.Settlement];

    public bool MustBe(Role[] roles, Faults faults) =>
        roles.Contains(Role) || faults.Require(false, FaultCodes.Forbidden, "", "This is not for your role.", string.Join(", ", roles.Select(role => Text.Of(role))), Role);

    public override string ToString() => $"{Text.Of(Role)}/{Name}";
}
