FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH VERSION=unknown
RUN GOOS=$TARGETOS GOARCH=$TARGETARCH make build VERSION=$VERSION

# "make image" builds the same without a container engine, and its tests compare the two.
FROM scratch
# For import from an https address. A cluster's own certificate comes with the service account.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt
COPY --from=build /src/bin/folio-perms /folio-perms
ARG VERSION=unknown
LABEL org.opencontainers.image.title=folio-perms org.opencontainers.image.version=$VERSION
USER 65532:65532
EXPOSE 8081
ENTRYPOINT ["/folio-perms"]
CMD ["serve"]
