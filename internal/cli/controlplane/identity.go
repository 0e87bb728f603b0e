package controlplane

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"k8s.io/client-go/tools/clientcmd"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"
	"k8s.io/client-go/util/cert"
	"k8s.io/client-go/util/keyutil"
)

const loopback = "127.0.0.1"

// identity is what a folder keeps between starts, so that copies of its kubeconfig go on working.
type identity struct {
	Token             string `json:"token"`
	ServiceAccountKey []byte `json:"serviceAccountKey"`
	Certificate       []byte `json:"certificate"`
	Key               []byte `json:"key"`
	APIPort           int    `json:"apiPort"`
}

// loadIdentity reads or makes the folder's identity, and reserves its port.
func loadIdentity(ctx context.Context, dir string) (identity, error) {
	var id identity
	path := filepath.Join(dir, "identity.json")
	content, err := os.ReadFile(path)
	switch {
	case err == nil:
		if err := json.Unmarshal(content, &id); err != nil {
			return id, fmt.Errorf("%s is damaged; delete it to have a new one made: %w", path, err)
		}
	case !errors.Is(err, fs.ErrNotExist):
		return id, err
	}
	if id.Token == "" {
		id.Token = rand.Text()
		if id.ServiceAccountKey, err = keyutil.MakeEllipticPrivateKeyPEM(); err != nil {
			return id, err
		}
	}
	if !validForAWhile(id.Certificate) {
		if id.Certificate, id.Key, err = cert.GenerateSelfSignedCertKey(loopback, nil, []string{"localhost"}); err != nil {
			return id, err
		}
	}
	if id.APIPort, err = ReservePort(ctx, id.APIPort); err != nil {
		return id, err
	}
	if content, err = json.Marshal(id); err != nil {
		return id, err
	}
	if err := os.WriteFile(path+".new", content, 0o600); err != nil {
		return id, err
	}
	return id, os.Rename(path+".new", path)
}

// validForAWhile is false for a certificate that is absent or in the last third of its year.
func validForAWhile(pem []byte) bool {
	chain, err := cert.ParseCertsPEM(pem)
	return err == nil && time.Until(chain[0].NotAfter) > 120*24*time.Hour
}

// writeFiles writes what kube-apiserver and kubectl read.
func (id identity) writeFiles(dir string) error {
	write := func(name string, content []byte) error { return os.WriteFile(filepath.Join(dir, name), content, 0o600) }
	const name = "local"
	return errors.Join(
		write("tokens.csv", []byte(id.Token+",admin,admin,system:masters\n")),
		write("service-account.key", id.ServiceAccountKey),
		write("apiserver.crt", id.Certificate),
		write("apiserver.key", id.Key),
		clientcmd.WriteToFile(clientcmdapi.Config{
			Clusters:       map[string]*clientcmdapi.Cluster{name: {Server: url("https", id.APIPort), CertificateAuthorityData: id.Certificate}},
			AuthInfos:      map[string]*clientcmdapi.AuthInfo{name: {Token: id.Token}},
			Contexts:       map[string]*clientcmdapi.Context{name: {Cluster: name, AuthInfo: name}},
			CurrentContext: name,
		}, filepath.Join(dir, "kubeconfig")),
	)
}

func url(scheme string, port int) string {
	return scheme + "://" + net.JoinHostPort(loopback, strconv.Itoa(port))
}
