namespace MarketOps.Market.Platform;

internal sealed class BusFeature : IFeature
{
    public void Register(Catalog catalog) =>
        catalog.View<CredentialHolderView>().From<CredentialIssued>((e, _) => new(ViewId.Of(e.Role, e.Name), e.Role, e.Name));
}

/// <summary>Someone who has had a credential, and so may have requests waiting on the bus.</summary>
internal sealed record CredentialHolderView(string Id, Role Role, string Name) : IView;
