# Built from the repository's root: docker build -f infra/Dockerfile .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props ./
COPY src src
RUN dotnet publish src/MarketOps.Cli --configuration Release --output /app -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
ENV PATH="/app:$PATH"
RUN install -d -o $APP_UID /var/lib/marketops/seals
USER $APP_UID
EXPOSE 5080
ENTRYPOINT ["marketops"]
