package store

import "golang.org/x/sys/unix"

// networkFilesystems names them by the magic numbers that statfs reports.
var networkFilesystems = map[uint32]string{
	unix.NFS_SUPER_MAGIC:  "NFS",
	unix.SMB_SUPER_MAGIC:  "SMB",
	unix.SMB2_SUPER_MAGIC: "SMB",
	unix.CIFS_SUPER_MAGIC: "CIFS",
	unix.CEPH_SUPER_MAGIC: "Ceph",
	unix.AFS_SUPER_MAGIC:  "AFS",
	unix.V9FS_MAGIC:       "9P",
	unix.FUSE_SUPER_MAGIC: "FUSE",
	0x0bd00bd0:            "Lustre",
	0x47504653:            "GPFS",
	0x19830326:            "BeeGFS",
}

// NetworkFilesystem names the store's filesystem if its locks and memory maps may not be safe.
func (s *Store) NetworkFilesystem() string {
	var info unix.Statfs_t
	if err := unix.Statfs(s.path, &info); err != nil {
		return ""
	}
	return networkFilesystems[uint32(info.Type)]
}
