apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# The namespace must exist. It is meant to be Okapi's, where its discovery looks and the NetworkPolicy expects it.
namespace: folio
resources:
  - ../crd
  - ../rbac
  - ../manager
  - ../network-policy
