from core.models import User
from core.rights import Role
from office.checklist import operations as checklist
from office.demo.stage import Demo
from office.features.operations import show_all_features
from office.staff import save_staff_member

_STAFF = [
    ("admin", "Alex", "Beispiel", Role.ADMIN),
    ("buero", "Britta", "Muster", Role.CLERK),
    ("technik", "Timo", "Probe", Role.TECHNICIAN),
    ("buchhaltung", "Bea", "Exempel", Role.ACCOUNTING),
]


def hire_staff(demo: Demo) -> None:
    for username, first_name, last_name, role in _STAFF:
        if User.objects.filter(username=username).exists():
            username = f"demo-{username}"
        member = User(
            username=username,
            first_name=first_name,
            last_name=last_name,
            email=f"{username}@versorger.example",
            role=role,
            all_suppliers=True,
        )
        save_staff_member(member, password=demo.password, actor=None)
        demo.logins.append((username, str(role.label)))
        if role == Role.CLERK:
            demo.clerk = member
    checklist.dismiss()
    show_all_features()
